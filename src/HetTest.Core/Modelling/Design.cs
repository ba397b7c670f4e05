using HetTest.Core.Modelling.Formulas;
using HetTest.Core.Numerics;

namespace HetTest.Core.Modelling;

/// <summary>
/// One group's model, ready for arithmetic: orthonormal bases of X and of W = [1, Z], and the least-squares fit.
/// With weights, the rows of X and y are scaled by √weight, and Z is left as it is. It never changes, and threads may
/// share it. W is built on first use, so its cost and its errors fall only on the analyses that need it.
/// </summary>
internal sealed class Design
{
    /// <summary>From this leverage on, a row has a coefficient to itself, and its residual says nothing.</summary>
    public const double LeverageOne = 1 - 1e-10;

    private readonly MeanModel mean;
    private readonly double[]? givenFittedValues;
    private readonly Lazy<ColumnSpace> variance;
    private readonly Lazy<VarianceModel> shape;

    /// <param name="spareRows">How many more rows than coefficients the analysis needs.</param>
    public Design(
        Frame frame,
        VarianceFunction function,
        int spareRows,
        bool usesFittedValues = false,
        Workload? workload = null)
        : this(frame, frame.Data.Formula, function, spareRows, usesFittedValues, workload)
    {
    }

    /// <param name="formula">Any on the columns that were read, such as <see cref="ModelData.Parse"/> gives.</param>
    public Design(
        Frame frame,
        Formula formula,
        VarianceFunction function,
        int spareRows,
        bool usesFittedValues = false,
        Workload? workload = null)
        : this(new MeanModel(frame, formula, spareRows, workload: workload), formula, function, usesFittedValues)
    {
    }

    /// <param name="formula">The mean's, with any variance terms.</param>
    /// <param name="fittedValues">Stand in for those of least squares as the variance predictor.</param>
    public Design(
        MeanModel mean,
        Formula formula,
        VarianceFunction function,
        bool usesFittedValues,
        double[]? fittedValues = null)
    {
        this.mean = mean;
        Formula = formula;
        Function = function;
        UsesFittedValues = usesFittedValues;
        givenFittedValues = fittedValues;
        variance = new(() => GivenVariance ?? BuildVariance());
        shape = new(() => new(Function, [.. Variance.Columns.Skip(1)], N));
    }

    public Frame Frame => mean.Frame;

    public Formula Formula { get; }

    public VarianceFunction Function { get; }

    /// <summary>Whether the fitted values are the one variance predictor.</summary>
    public bool UsesFittedValues { get; }

    /// <summary>The terms of Z; none if it is the fitted values.</summary>
    public IReadOnlyList<Term> VarianceTerms => UsesFittedValues ? [] : Formula.VarianceTerms ?? Formula.Terms;

    public int N => Frame.Count;

    /// <summary>The number of mean coefficients, the constant included.</summary>
    public int K => Mean.Rank;

    /// <summary>The number of variance predictors, without the constant.</summary>
    public int P => Variance.Rank - 1;

    public bool HasIntercept => Formula.HasIntercept;

    public double[]? RootWeights => mean.RootWeights;

    /// <summary>The known part of the mean, unweighted and in the response's units; null if there is none.</summary>
    public double[]? Offset => mean.Offset;

    public Basis Mean => mean.Space.Basis;

    public IReadOnlyList<ModelColumn> MeanColumns => mean.Space.Columns;

    /// <summary>The basis of W. Its first column is the constant, and the others are a basis of centred Z.</summary>
    public Basis Variance => variance.Value.Basis;

    /// <summary>The columns of W, the constant first.</summary>
    public IReadOnlyList<ModelColumn> VarianceColumns => variance.Value.Columns;

    /// <summary>The basis of centred Z, for the analyses that need at least one variance predictor.</summary>
    public double[][] Z => P > 0 ? [.. Variance.Columns.Skip(1)] : throw new HetTestException(ErrorId.NotApplicable,
        "The model has no variance predictor, so there is nothing for the variance to depend on. " +
        "Name one with -VariancePredictor, or after '|' in the formula.");

    /// <summary>False too where they have a fault, which whatever needs them then reports.</summary>
    public bool HasVariancePredictors
    {
        get
        {
            try
            {
                return P > 0;
            }
            catch (HetTestException)
            {
                return false;
            }
        }
    }

    /// <summary>The variance model with the common scale left out; its point 0 is constant variance.</summary>
    public VarianceModel Shape => shape.Value;

    public double[] Leverage => mean.Leverage;

    public LeastSquares LeastSquares =>
        mean.LeastSquares ?? throw new InvalidOperationException("The design has no response.");

    /// <summary>The fitted mean in the basis of X. With no response, the mean whose slopes are all 1.</summary>
    public double[] MeanCoordinates => mean.Coordinates;

    /// <summary>How far the rounding of the data itself can move a residual.</summary>
    public double Rounding => mean.LeastSquares?.Rounding ?? 0;

    /// <summary>Notes on the data and the mean, which belong on every result.</summary>
    public IReadOnlyList<Notice> MeanNotes => mean.Notes;

    /// <summary><see cref="MeanNotes"/> and the notes on W, for results that rest on it.</summary>
    public IReadOnlyList<Notice> Notes => SharesMeanBasis ? mean.Notes : [.. mean.Notes.Union(VarianceNotes())];

    /// <summary>What this model is, without its rows. It takes a pass over them, so keep the value.</summary>
    public ModelSpecification Specification =>
        SpecificationWriter.Write(mean, Formula, variance.Value, Function, UsesFittedValues);

    /// <summary>The specification of this mean with a constant variance, for which W is not built.</summary>
    public ModelSpecification MeanSpecification =>
        SpecificationWriter.Write(mean, Formula with { VarianceTerms = null }, null, new(), usesFittedValues: false);

    public Design With(VarianceFunction function) => new(mean, Formula, function, UsesFittedValues, givenFittedValues);

    /// <param name="terms">On columns that the model reads already. With none, the variance is constant.</param>
    public Design WithVarianceTerms(IReadOnlyList<Term> terms) =>
        new(mean, Formula with { VarianceTerms = terms }, Function, usesFittedValues: false);

    /// <param name="values">Unweighted and in the response's units; null for those of least squares.</param>
    public Design WithFittedValues(double[]? values = null) =>
        new(mean, Formula with { VarianceTerms = null }, Function, usesFittedValues: true, (double[]?)values?.Clone());

    /// <summary>For simulation: a design without a response, of bare columns on as many rows.</summary>
    /// <param name="w">The constant first.</param>
    public Design OfColumns(IEnumerable<double[]> x, IEnumerable<double[]> w)
    {
        ColumnSpace SpaceOf(IEnumerable<double[]> columns) =>
            ColumnSpace.Of([.. columns.Select(values => new ModelColumn("", () => values))], N, v => v, "column");
        return new(new MeanModel(mean, SpaceOf(x)), Formula, new(), usesFittedValues: false)
        {
            GivenVariance = SpaceOf(w),
        };
    }

    /// <summary>The fitted values with any offset, unweighted, in the units of <see cref="MeanCoordinates"/>.</summary>
    public double[] FittedValues()
    {
        double[] fitted = Unweighted(Mean.Combine(MeanCoordinates));
        if (Offset is not null) Vectors.AddScaled(fitted, 1 / (mean.LeastSquares?.Unit ?? 1), Offset);
        return fitted;
    }

    /// <inheritdoc cref="MeanModel.Weighted"/>
    public double[] Weighted(double[] values) => mean.Weighted(values);

    /// <inheritdoc cref="MeanModel.Unweighted"/>
    public double[] Unweighted(double[] values) => mean.Unweighted(values);

    /// <summary>A category of the model, with the codes that a <see cref="LevelChoice"/> refers to.</summary>
    public Category CategoryOf(Variable variable) => mean.Matrix.Categories(variable);

    /// <summary>The variance predictors that are categories.</summary>
    public List<Category> VarianceCategories() => mean.Matrix.CategoriesIn(VarianceTerms).ConvertAll(CategoryOf);

    /// <inheritdoc cref="Frame.RequireRows"/>
    public void RequireRows(int needed, string purpose = "this model") => Frame.RequireRows(needed, purpose);

    private ColumnSpace? GivenVariance { get; init; }

    private bool IsPower => Function.Kind == VarianceKind.Power;

    private bool SharesMeanBasis =>
        !UsesFittedValues && !IsPower && HasIntercept && RootWeights is null
        && (Formula.VarianceTerms is null || VarianceTerms.SequenceEqual(Formula.Terms));

    private ColumnSpace BuildVariance()
    {
        if (SharesMeanBasis) return mean.Space;
        List<ModelColumn> columns = mean.Matrix.Expand(VarianceTerms, hasIntercept: true, IsPower);
        if (UsesFittedValues) columns.Add(new(ModelColumn.FittedName, FittedColumn));
        if (mean.Given is { } given) columns.RemoveAll(column => given.Variance.LeavesOut(column.Name));
        RequireRows(columns.Count(column => !column.MayBeRedundant) + 1);
        return ColumnSpace.Of(columns, N, values => values, "variance predictor");
    }

    private double[] FittedColumn()
    {
        double[] fitted = (double[]?)givenFittedValues?.Clone() ?? FittedValues();
        if (givenFittedValues is null) Vectors.Scale(fitted, mean.LeastSquares?.Unit ?? 1);
        return IsPower ? Frame.TakeLogarithms(fitted, () => $"the {ModelColumn.FittedName}") : fitted;
    }

    private IReadOnlyList<Notice> VarianceNotes()
    {
        if (mean.Matrix.CategoriesIn(VarianceTerms).Count == 0) return [];
        try
        {
            bool mayLeaveOut = VarianceTerms.Any(term => term.Variables.Count > 1);
            return [.. mean.Matrix.NotesOn(VarianceTerms), .. mayLeaveOut ? variance.Value.Notes : []];
        }
        catch (HetTestException)
        {
            // Whatever needs W meets the same fault, and reports it.
            return [];
        }
    }
}
