using HetTest.Core.Modelling.Formulas;
using HetTest.Core.Numerics;

namespace HetTest.Core.Modelling;

/// <summary>
/// One group's model, ready for arithmetic: orthonormal bases of X and of W = [1, Z], and the least-squares fit.
/// With weights, the rows of X and y are scaled by √weight, and Z is left as it is.
/// </summary>
internal sealed class Design
{
    private readonly ModelMatrix matrix;
    private readonly List<Notice> notes;
    private readonly LeastSquares? leastSquares;
    private (Basis Basis, List<ModelColumn> Columns)? variance;

    /// <param name="spareRows">How many more rows than coefficients the analysis needs.</param>
    public Design(Frame frame, VarianceFunction function, int spareRows, bool usesFittedValues = false)
    {
        (Frame, Function, UsesFittedValues) = (frame, function, usesFittedValues);
        notes = [.. frame.Data.Doubts];
        if (N == 0)
        {
            throw new HetTestException(ErrorId.NoRows,
                "No rows are left: every one has a missing cell in a column of the model. -Verbose tells which columns; leave out the emptiest.");
        }
        matrix = new(frame, notes);
        List<ModelColumn> columns = WithConstant(matrix.Expand(Formula.Terms, HasIntercept), HasIntercept);
        RequireRows(columns.Count(column => !column.MayBeRedundant) + spareRows);
        if (frame.Data.Request.Weight is { } weight) RootWeights = Array.ConvertAll(frame.PositiveNumbers(weight, "-Weight"), Math.Sqrt);
        (Mean, MeanColumns) = Orthonormalize(columns, Weighted, "predictor");
        RequireRows(K + spareRows);
        if (frame.Data.Request.NeedsResponse) leastSquares = new(this);
    }

    public Frame Frame { get; }

    public VarianceFunction Function { get; }

    /// <summary>Whether the fitted values are the one variance predictor.</summary>
    public bool UsesFittedValues { get; }

    public int N => Frame.Count;

    /// <summary>The number of mean coefficients, the constant included.</summary>
    public int K => Mean.Rank;

    /// <summary>The number of variance predictors, without the constant.</summary>
    public int P => Variance.Rank - 1;

    public bool HasIntercept => Formula.HasIntercept;

    public double[]? RootWeights { get; }

    public Basis Mean { get; }

    public IReadOnlyList<ModelColumn> MeanColumns { get; }

    /// <summary>The basis of W. Its first column is the constant, and the others are a basis of centred Z.</summary>
    public Basis Variance => (variance ??= BuildVariance()).Basis;

    /// <summary>The columns of W, the constant first.</summary>
    public IReadOnlyList<ModelColumn> VarianceColumns => (variance ??= BuildVariance()).Columns;

    /// <summary>The basis of centred Z, for the analyses that need at least one variance predictor.</summary>
    public double[][] Z => P > 0 ? [.. Variance.Columns.Skip(1)] : throw new HetTestException(ErrorId.NotApplicable,
        "The model has no variance predictor, so there is nothing for the variance to depend on. Name one with -VariancePredictor, or after '|' in the formula.");

    /// <summary>The variance model with the common scale left out; its point 0 is constant variance.</summary>
    public VarianceModel Shape => field ??= new(Function, [.. Variance.Columns.Skip(1)], N);

    public double[] Leverage => field ??= Mean.Leverage();

    public LeastSquares LeastSquares => leastSquares ?? throw new InvalidOperationException("The design has no response.");

    /// <summary>The fitted mean in the basis of X. With no response, the mean whose slopes are all 1.</summary>
    public double[] MeanCoordinates => field ??= leastSquares?.Coordinates ?? UnitSlopes();

    /// <summary>How far the rounding of the data itself can move a residual.</summary>
    public double Rounding => leastSquares?.Rounding ?? 0;

    /// <summary>Remarks on the design that belong on every result.</summary>
    public IReadOnlyList<Notice> Notes => notes;

    private Formula Formula => Frame.Data.Formula;

    private IReadOnlyList<Term> VarianceTerms => Formula.VarianceTerms ?? Formula.Terms;

    /// <summary>The fitted values before weighting, in the units of <see cref="MeanCoordinates"/>.</summary>
    public double[] FittedValues() => Unweighted(Mean.Combine(MeanCoordinates));

    /// <summary>Scales the rows by √weight, in place.</summary>
    public double[] Weighted(double[] values)
    {
        if (RootWeights is not null) Vectors.Multiply(values, values, RootWeights);
        return values;
    }

    /// <summary>Undoes <see cref="Weighted"/>, in place.</summary>
    public double[] Unweighted(double[] values)
    {
        for (int i = 0; RootWeights is not null && i < N; i++) values[i] /= RootWeights[i];
        return values;
    }

    /// <summary>The variance predictors that are categories.</summary>
    public List<Category> VarianceCategories() =>
        UsesFittedValues ? [] : [.. VarianceTerms.SelectMany(term => term.Variables).Distinct().Where(Frame.Data.IsCategory).Select(matrix.Categories)];

    public void RequireRows(int needed, string purpose = "this model")
    {
        if (N >= needed) return;
        string dropped = Frame.DroppedCount > 0 ? $", after dropping {Wording.Count(Frame.DroppedCount)} with missing cells (-Verbose tells in which columns)" : "";
        throw new HetTestException(ErrorId.TooFewRows,
            $"Too few rows: {purpose} needs at least {needed}, and there {(N == 1 ? "is" : "are")} {N}{dropped}. Add rows, or use fewer predictors.");
    }

    private List<ModelColumn> WithConstant(List<ModelColumn> columns, bool hasConstant = true) =>
        hasConstant ? [new(ModelColumn.InterceptName, () => Vectors.Filled(N, 1), IsIndicator: true), .. columns] : columns;

    private (Basis, List<ModelColumn>) BuildVariance()
    {
        bool isPower = Function.Kind == VarianceKind.Power;
        if (!UsesFittedValues && !isPower && HasIntercept && RootWeights is null && VarianceTerms.SequenceEqual(Formula.Terms)) return (Mean, [.. MeanColumns]);
        List<ModelColumn> columns = UsesFittedValues ? [FittedColumn(isPower)] : matrix.Expand(VarianceTerms, hasIntercept: true, isPower);
        RequireRows(columns.Count(column => !column.MayBeRedundant) + 2);
        return Orthonormalize(WithConstant(columns), values => values, "variance predictor");
    }

    private ModelColumn FittedColumn(bool takesLogarithms) => new("fitted value", () =>
    {
        double[] fitted = FittedValues();
        Vectors.Scale(fitted, LeastSquares.Unit);
        return takesLogarithms ? ModelMatrix.TakeLogarithms(fitted, "the fitted value", Frame) : fitted;
    });

    private (Basis, List<ModelColumn>) Orthonormalize(List<ModelColumn> columns, Func<double[], double[]> transform, string role)
    {
        Basis basis = new(N);
        List<ModelColumn> kept = [];
        foreach (ModelColumn column in columns)
        {
            if (basis.TryAdd(transform(column.Values()), 0, out int[] dependsOn))
            {
                kept.Add(column);
                continue;
            }
            string name = Wording.Quote(column.Name);
            List<string> others = [.. dependsOn.Select(j => kept[j].Name).Where(other => other != ModelColumn.InterceptName)];
            if (!column.MayBeRedundant)
            {
                throw others.Count == 0
                    ? new HetTestException(ErrorId.ConstantPredictor, $"The {role} {name} is constant over the {Wording.Count(N, "row")} used. Leave it out of the model.")
                    : new HetTestException(ErrorId.CollinearPredictors,
                        $"The {role} {name} is collinear with {Wording.List(others)}: one can be computed from the other{(others.Count > 1 ? "s" : "")}. Leave one of them out of the model.");
            }
            notes.Add(new Remark($"The {role} {name} is left out: the others already determine it."));
        }
        return (basis, kept);
    }

    private double[] UnitSlopes()
    {
        double[] mean = new double[N];
        foreach (ModelColumn column in MeanColumns.Skip(HasIntercept ? 1 : 0)) Vectors.AddScaled(mean, 1, column.Values());
        return Mean.Project(Weighted(mean));
    }
}
