using HetTest.Core.Modelling;
using HetTest.Core.Numerics;

namespace HetTest.Core.Fitting;

/// <summary>A design with some mean and variance coefficients held at given values.</summary>
internal sealed class NullModel
{
    // As shares of the largest ρ: what is only rounding, and how far beyond its mirror image a point is pushed.
    private const double Negligible = 1e-12;
    private const double Overshoot = 1e-6;

    private readonly Design design;
    private readonly bool isScaleFree;

    /// <param name="mean">The values that are held, by the coefficient's index.</param>
    public NullModel(Design design, IReadOnlyDictionary<int, double> mean, IReadOnlyDictionary<int, double> variance)
    {
        this.design = design;
        double unit = design.LeastSquares.Unit;
        (Mean, double[] meanOffset) = Split(design.MeanColumns, mean, design.Weighted);
        Response = (double[])design.LeastSquares.Response.Clone();
        Vectors.AddScaled(Response, -1 / unit, meanOffset);

        (Variance, double[] heldPart) = Split(design.VarianceColumns, variance, values => values);
        double[] varianceOffset = Array.ConvertAll(heldPart, rho => design.Function.Scaled(rho, -2 * Math.Log(unit)));

        // What the free columns can absorb is taken out, so that the point is measured from a moderate origin.
        Variance.Project(varianceOffset);
        Model = new(design.Function, Variance.Columns, design.N, varianceOffset);
        isScaleFree = !variance.ContainsKey(0);
        DegreesOfFreedom = mean.Count + variance.Count;
    }

    /// <summary>The basis of X₁, the mean columns left free.</summary>
    public Basis Mean { get; }

    /// <summary>The basis of W₁, the variance columns left free.</summary>
    public Basis Variance { get; }

    public VarianceModel Model { get; }

    /// <summary>The observed response, less the part of its mean that is held.</summary>
    public double[] Response { get; }

    public int DegreesOfFreedom { get; }

    /// <summary>The allowed point nearest to a constant variance; null if all make some variance negative.</summary>
    public double[]? Start(double variance)
    {
        double target = design.Function.Scaled(design.Function.Origin, Math.Log(variance));
        double[] point = Variance.Project(Vectors.Filled(design.N, target));
        if (!design.Function.IsLinear) return point;
        if (!isScaleFree) return ReflectUntilPositive(point);
        double shortfall = Math.Max(0, target / 2 - Model.Predict(point).Min());
        point[0] += shortfall * Math.Sqrt(design.N);
        return point;
    }

    /// <summary>
    /// Motzkin and Schoenberg: reflecting in the most violated constraint reaches any region that has an interior.
    /// </summary>
    private double[]? ReflectUntilPositive(double[] point)
    {
        int mostAttempts = Math.Max(100, 1_000_000 / design.N);
        for (int attempt = 0; attempt < mostAttempts; attempt++)
        {
            double[] rho = Model.Predict(point);
            double size = Vectors.MaxAbs(rho);
            int lowest = Array.IndexOf(rho, rho.Min());
            if (rho[lowest] > Negligible * size) return point;
            double[] normal = Array.ConvertAll(Variance.Columns, column => column[lowest]);
            bool isHeld = Vectors.Norm(normal) < Negligible;
            if (isHeld) break;
            double rise = Overshoot * size - 2 * rho[lowest];
            Vectors.AddScaled(point, rise / Vectors.Dot(normal, normal), normal);
        }
        return null;
    }

    private (Basis Free, double[] Offset) Split(
        IReadOnlyList<ModelColumn> columns,
        IReadOnlyDictionary<int, double> held,
        Func<double[], double[]> transform)
    {
        Basis free = new(design.N);
        double[] offset = new double[design.N];
        for (int j = 0; j < columns.Count; j++)
        {
            double[] values = transform(columns[j].Values());
            if (held.TryGetValue(j, out double value)) Vectors.AddScaled(offset, value, values);
            else if (!free.TryAdd(values)) throw Collinear(columns[j]);
        }
        return (free, offset);
    }

    private static HetTestException Collinear(ModelColumn column) => new(
        ErrorId.CollinearPredictors,
        $"Under this hypothesis {Wording.Quote(column.Name)} is collinear with the other free terms. " +
        "Centre the predictors.");
}
