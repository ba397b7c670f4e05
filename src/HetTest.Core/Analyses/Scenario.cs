using HetTest.Core.Modelling;
using HetTest.Core.Numerics;
using HetTest.Core.Sampling;
using HetTest.Core.Search.Spreads;

namespace HetTest.Core.Analyses;

/// <summary>The errors to simulate.</summary>
/// <param name="Delta">One value for each variance predictor, or one for them all; none for constant variance.</param>
internal sealed record Scenario(
    IReadOnlyList<double> Delta,
    ErrorShape Shape = ErrorShape.Normal,
    double DegreesOfFreedom = 5)
{
    /// <summary>The ratio of spreads that <see cref="Delta"/> was found for; null if it was given.</summary>
    public double? SpreadRatio { get; private init; }

    /// <summary>With a spread that changes this many times along the first variance predictor alone.</summary>
    public Scenario WithRatio(double ratio, Design design)
    {
        double[] delta = new double[design.Z.Length];
        Place[] ends = NumberTerm.Ends(design.VarianceColumns[1].Values(), _ => []);
        (double low, double high) = ((double)ends[0].Name, (double)ends[1].Name);
        double factor = Math.Pow(ratio, 2 / design.Function.Exponent);
        delta[0] = design.Function.IsLinear ? (factor - 1) / (high - factor * low) : Math.Log(factor) / (high - low);
        return this with { Delta = delta, SpreadRatio = ratio };
    }

    /// <summary>The one that was asked for, or else that of the 95th percentile of the scales to their 5th.</summary>
    public double RatioOf(double[] scales)
    {
        Place[] ends = Place.AtQuantiles(scales, NumberTerm.Percentiles, _ => []);
        return SpreadRatio ?? (double)ends[1].Name / (double)ends[0].Name;
    }

    /// <summary>Such as "normal errors, constant variance".</summary>
    public string Describe(Design design) => $"{DescribeErrors()}, {DescribeVariance(design)}";

    /// <summary>Each row's standard deviation, after weighting.</summary>
    public double[] Scales(Design design)
    {
        if (design.Frame.Data.Request.ErrorScale is { } column)
        {
            return RequireModerate(design.Weighted(design.Frame.PositiveNumbers(column, "-ErrorScale")), "-ErrorScale");
        }
        if (Delta.Count == 0) return Vectors.Filled(design.N, 1);

        // Centred, so that a predictor such as the year cannot overflow.
        double[] logs = Array.ConvertAll(LinearPredictor(design), design.Function.LogVariance);
        double centre = logs.Average();
        return RequireModerate(Array.ConvertAll(logs, log => Math.Exp((log - centre) / 2)), Parameter);
    }

    public ErrorSource Errors(Design design, double[] scales, Workload workload) => Shape == ErrorShape.Empirical
        ? new PermutedErrors(new SampleBlock(design, workload).Samples[0], scales)
        : new DistributedErrors(scales, Shape, DegreesOfFreedom);

    private string Parameter => SpreadRatio is null ? "-Delta" : "-SpreadRatio";

    private static double[] RequireModerate(double[] scales, string parameter)
    {
        double least = scales.Min();
        double most = scales.Max();
        if (most / least < 1e12 && most < 1e100 && least > 1e-100) return scales;
        throw new HetTestException(
            ErrorId.InvalidValue,
            $"{parameter} makes some standard deviations over 1e12 times others, or too extreme to compute with. " +
            "Use more moderate values.");
    }

    private double[] LinearPredictor(Design design)
    {
        if (design.Z.Length != Delta.Count && Delta.Count != 1)
        {
            string names = Wording.List(design.VarianceColumns.Skip(1).Select(z => z.Name));
            throw new HetTestException(
                ErrorId.InvalidParameter,
                $"-Delta has {Delta.Count} values. Give one for all variance predictors, or one for each of {names}.");
        }
        double[] rho = Vectors.Filled(design.N, design.Function.Origin);
        for (int a = 0; a < design.P; a++)
        {
            Vectors.AddScaled(rho, Delta[Delta.Count == 1 ? 0 : a], design.VarianceColumns[a + 1].Values());
        }
        int impossible = design.Function.IsLinear ? Array.FindIndex(rho, value => value <= 0) : -1;
        if (impossible < 0) return rho;
        throw new HetTestException(
            ErrorId.NegativeVariance,
            $"{Parameter} makes the variance of row {design.Frame.SourceRow(impossible)} zero or negative, which " +
            $"the Linear variance function does not allow. Use a smaller {Parameter}.");
    }

    private string DescribeErrors() => Shape switch
    {
        ErrorShape.StudentT => $"t({Wording.Number(DegreesOfFreedom)}) errors",
        ErrorShape.Outlier => "normal errors with one outlier",
        ErrorShape.Empirical => "the response's own errors",
        _ => $"{Shape.ToString().ToLowerInvariant()} errors",
    };

    private string DescribeVariance(Design design)
    {
        if (design.Frame.Data.Request.ErrorScale is { } column) return $"spread as in {column}";
        if (SpreadRatio is not null) return $"a spread that changes with {design.VarianceColumns[1].Name}";
        if (Delta.All(value => value == 0)) return "constant variance";
        string exponent = design.Function.IsLinear ? $" ^ {Wording.Number(design.Function.Exponent)}" : "";
        return $"{design.Function.Kind}{exponent} variance with delta {string.Join(" ", Delta.Select(Wording.Number))}";
    }
}
