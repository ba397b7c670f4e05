using HetTest.Core.Modelling.Formulas;
using HetTest.Core.Numerics;

namespace HetTest.Core.Modelling;

/// <summary>The part of a design that no variance model changes, and that designs on the same rows share.</summary>
internal sealed class MeanModel
{
    private readonly Lazy<double[]> leverage;
    private readonly Lazy<double[]> coordinates;

    /// <param name="spareRows">How many more rows than coefficients the analysis needs.</param>
    /// <param name="given">The specification to follow, in place of the one that the rows would settle.</param>
    public MeanModel(
        Frame frame,
        Formula formula,
        int spareRows,
        ModelSpecification? given = null,
        Workload? workload = null)
    {
        frame.RequireAnyRows();
        Frame = frame;
        Given = given;
        Formula = formula;
        Weight = given is null ? frame.Data.Model.Weight : given.Weight;
        Matrix = new(frame, given);

        List<ModelColumn> columns = Matrix.Expand(Formula.Terms, Formula.HasIntercept);
        if (given is not null) columns.RemoveAll(column => given.Mean.LeavesOut(column.Name));
        frame.RequireRows(columns.Count(column => !column.MayBeRedundant) + spareRows);
        if (Weight is not null) RootWeights = Array.ConvertAll(frame.PositiveNumbers(Weight, "-Weight"), Math.Sqrt);
        Space = ColumnSpace.Of(columns, frame.Count, Weighted, "predictor", workload);
        frame.RequireRows(Space.Basis.Rank + spareRows);
        Offset = frame.Offset(formula);
        if (frame.Data.Request.NeedsResponse) LeastSquares = new(this);

        Notes = [.. frame.Data.DataWarnings, .. Matrix.NotesOn(Formula.Terms), .. Space.Notes];
        leverage = new(Space.Basis.Leverage);
        coordinates = new(() => LeastSquares?.Coordinates ?? UnitSlopes());
    }

    /// <summary>Other columns on the same rows, without weights or a response.</summary>
    public MeanModel(MeanModel origin, ColumnSpace space)
    {
        Frame = origin.Frame;
        Formula = origin.Formula;
        Matrix = origin.Matrix;
        Space = space;
        Notes = [];
        leverage = new(Space.Basis.Leverage);
        coordinates = new(UnitSlopes);
    }

    public Frame Frame { get; }

    public ModelSpecification? Given { get; }

    public Formula Formula { get; }

    public Variable? Weight { get; }

    public ModelMatrix Matrix { get; }

    public double[]? RootWeights { get; }

    public ColumnSpace Space { get; }

    /// <inheritdoc cref="Design.Offset"/>
    public double[]? Offset { get; }

    /// <summary>Null without a response.</summary>
    public LeastSquares? LeastSquares { get; }

    public IReadOnlyList<Notice> Notes { get; }

    public double[] Leverage => leverage.Value;

    /// <inheritdoc cref="Design.MeanCoordinates"/>
    public double[] Coordinates => coordinates.Value;

    /// <summary>Scales the rows by √weight, in place.</summary>
    public double[] Weighted(double[] values)
    {
        if (RootWeights is not null) Vectors.Multiply(values, values, RootWeights);
        return values;
    }

    /// <summary>Undoes <see cref="Weighted"/>, in place.</summary>
    public double[] Unweighted(double[] values)
    {
        if (RootWeights is null) return values;
        for (int i = 0; i < RootWeights.Length; i++) values[i] /= RootWeights[i];
        return values;
    }

    private double[] UnitSlopes()
    {
        double[] mean = new double[Frame.Count];
        IEnumerable<ModelColumn> slopes = Space.Columns.Skip(Formula.HasIntercept ? 1 : 0);
        foreach (ModelColumn column in slopes) Vectors.AddScaled(mean, 1, column.Values());
        return Space.Basis.Project(Weighted(mean));
    }
}

/// <summary>The least-squares fit of the response. Everything here is in multiples of <see cref="Unit"/>.</summary>
internal sealed class LeastSquares
{
    public LeastSquares(MeanModel mean)
    {
        Basis basis = mean.Space.Basis;
        Variable response = mean.Formula.Response!;
        Response = mean.Frame.Numbers(response);
        Name = response.Name;
        (double least, double most) = Vectors.Range(Response);
        if (most - least <= Basis.Rounding / 10 * Math.Abs(most))
        {
            throw new HetTestException(ErrorId.ConstantResponse,
                $"The response {Wording.Quote(Name)} is constant: every row is {Wording.Number(most)}, " +
                "so there is no variance to study. Check that it is the right column.");
        }
        double sizeWithOffset = mean.Offset is null ? 0 : Vectors.MaxAbs(mean.Weighted([.. Response]));
        if (mean.Offset is { } offset) Vectors.AddScaled(Response, -1, offset);
        Unit = Vectors.Rescale(mean.Weighted(Response));
        Residuals = (double[])Response.Clone();
        Coordinates = basis.Project(Residuals);
        SumOfSquares = Vectors.Dot(Residuals, Residuals);
        double length = Math.Max(Vectors.Norm(Response), sizeWithOffset / Unit * Math.Sqrt(Response.Length));
        double noise = basis.Noise(Coordinates, length);
        if (Math.Sqrt(SumOfSquares) <= noise)
        {
            throw new HetTestException(ErrorId.PerfectFit,
                $"The fit is perfect: the predictors give {Wording.Quote(Name)} exactly, so there are no errors to " +
                "study. Leave out any predictor that the response was computed from.");
        }
        Rounding = noise / 4 / Math.Sqrt(mean.Frame.Count);
    }

    public string Name { get; }

    /// <summary>A power of two near the largest response, which keeps squares in range in any units.</summary>
    public double Unit { get; }

    /// <summary>Less any offset, and weighted.</summary>
    public double[] Response { get; }

    public double[] Residuals { get; }

    /// <summary>Q′y.</summary>
    public double[] Coordinates { get; }

    public double SumOfSquares { get; }

    /// <inheritdoc cref="Design.Rounding"/>
    public double Rounding { get; }
}
