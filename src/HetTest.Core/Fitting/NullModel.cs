using System.Globalization;
using HetTest.Core.Modelling;
using HetTest.Core.Numerics;

namespace HetTest.Core.Fitting;

/// <summary>A design with some mean and variance coefficients held at given values.</summary>
internal sealed class NullModel
{
    private readonly Design design;
    private readonly double[] varianceOffset;
    private readonly bool isScaleFree;

    public NullModel(Design design, IReadOnlyDictionary<string, double> meanValues, IReadOnlyDictionary<string, double> varianceValues)
    {
        this.design = design;
        SortedDictionary<int, double> mean = Resolve(design.MeanColumns, meanValues, "-MeanCoefficient");
        SortedDictionary<int, double> variance = Resolve(design.VarianceColumns, varianceValues, "-VarianceCoefficient");
        (Mean, double[] meanOffset) = Split(design.MeanColumns, mean, design.Weighted);
        (Variance, varianceOffset) = Split(design.VarianceColumns, variance, values => values);

        double unit = design.LeastSquares.Unit;
        Response = (double[])design.LeastSquares.Response.Clone();
        Vectors.AddScaled(Response, -1 / unit, meanOffset);
        for (int i = 0; i < design.N; i++) varianceOffset[i] = design.Function.Scaled(varianceOffset[i], -2 * Math.Log(unit));

        // What the free columns can absorb is taken out, so that the point is measured from a moderate origin.
        Variance.Project(varianceOffset);
        Model = new(design.Function, Variance.Columns, design.N, varianceOffset);
        isScaleFree = !variance.ContainsKey(0);
        DegreesOfFreedom = mean.Count + variance.Count;
        Description = string.Join("; ", new[] { Describe("mean", design.MeanColumns, mean), Describe("variance", design.VarianceColumns, variance) }.OfType<string>());
    }

    /// <summary>The basis of X₁, the mean columns left free.</summary>
    public Basis Mean { get; }

    /// <summary>The basis of W₁, the variance columns left free.</summary>
    public Basis Variance { get; }

    public VarianceModel Model { get; }

    /// <summary>The observed response, less the part of its mean that is held.</summary>
    public double[] Response { get; }

    public int DegreesOfFreedom { get; }

    public string Description { get; }

    /// <summary>The allowed point nearest to a constant <paramref name="variance"/>; null if every point makes some variance negative.</summary>
    public double[]? Start(double variance)
    {
        double target = design.Function.Scaled(design.Function.Origin, Math.Log(variance));
        double[] point = Variance.Project(Vectors.Filled(design.N, target));
        if (!design.Function.IsLinear) return point;
        if (isScaleFree)
        {
            point[0] += Math.Max(0, target / 2 - Model.Predict(point).Min()) * Math.Sqrt(design.N);
            return point;
        }

        // Motzkin and Schoenberg: reflecting in the most violated constraint reaches any region that has an interior.
        for (int attempt = 0; attempt < Math.Max(100, 1_000_000 / design.N); attempt++)
        {
            double[] rho = Model.Predict(point);
            int row = Array.IndexOf(rho, rho.Min());
            if (rho[row] > 1e-12 * Vectors.MaxAbs(rho)) return point;
            double[] normal = Array.ConvertAll(Variance.Columns, column => column[row]);
            if (Vectors.Norm(normal) < 1e-12) break;
            Vectors.AddScaled(point, (1e-6 * Vectors.MaxAbs(rho) - 2 * rho[row]) / Vectors.Dot(normal, normal), normal);
        }
        return null;
    }

    private static SortedDictionary<int, double> Resolve(IReadOnlyList<ModelColumn> columns, IReadOnlyDictionary<string, double> values, string parameter)
    {
        static string Key(string term) => term.Trim() == "(Intercept)" ? ModelColumn.InterceptName : string.Concat(term.Where(c => !char.IsWhiteSpace(c) && c != '`'));
        List<string> names = [.. columns.Select(column => column.Name)];
        SortedDictionary<int, double> held = [];
        foreach (KeyValuePair<string, double> pair in values)
        {
            int index = names.IndexOf(pair.Key);
            if (index < 0) index = names.FindIndex(name => Key(name).Equals(Key(pair.Key), StringComparison.OrdinalIgnoreCase));
            if (index < 0)
            {
                throw new HetTestException(ErrorId.UnknownTerm,
                    $"{parameter} names {Wording.Quote(pair.Key)}, which is not a term of the model.{Wording.Suggestion(pair.Key, names)} The terms are {Wording.List(names)}.");
            }
            if (held.ContainsKey(index)) throw new HetTestException(ErrorId.InvalidParameter, $"{parameter} names the term {Wording.Quote(names[index])} twice. Give it one value.");
            held[index] = pair.Value;
        }
        return held;
    }

    private static string? Describe(string part, IReadOnlyList<ModelColumn> columns, SortedDictionary<int, double> held) =>
        held.Count == 0 ? null : $"{part}: {string.Join(", ", held.Select(pair => $"{columns[pair.Key].Name} = {pair.Value.ToString("R", CultureInfo.InvariantCulture)}"))}";

    private (Basis Free, double[] Offset) Split(IReadOnlyList<ModelColumn> columns, SortedDictionary<int, double> held, Func<double[], double[]> transform)
    {
        (Basis free, double[] offset) = (new(design.N), new double[design.N]);
        for (int j = 0; j < columns.Count; j++)
        {
            double[] values = transform(columns[j].Values());
            if (held.TryGetValue(j, out double value)) Vectors.AddScaled(offset, value, values);
            else if (!free.TryAdd(values)) throw new HetTestException(ErrorId.CollinearPredictors, $"Under this hypothesis {Wording.Quote(columns[j].Name)} is collinear with the other free terms. Centre the predictors.");
        }
        return (free, offset);
    }
}
