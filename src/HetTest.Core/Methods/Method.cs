using HetTest.Core.Modelling;
using HetTest.Core.Sampling;

namespace HetTest.Core.Methods;

/// <summary>What a test is prepared for.</summary>
internal sealed record TestSetting(Design Design, MethodOptions Options, Workload Workload);

/// <summary>One value of -Method.</summary>
/// <param name="parameters">Those that it uses, of the parameters that only some methods do.</param>
internal sealed class Method(string name, MethodParameters parameters, Func<TestSetting, PreparedTest> create)
{
    public string Name => name;

    public MethodParameters Parameters => parameters;

    /// <summary>Whether heavy tails or skew make it raise false alarms.</summary>
    public bool AssumesNormality { get; init; }

    /// <summary>Whether an outlier neither raises a false alarm nor hides a change.</summary>
    public bool ResistsOutliers { get; init; }

    /// <summary>Its default. Anything but Asymptotic means that it has no asymptotic p-value.</summary>
    public PValueMethod PValueMethod { get; init; } = PValueMethod.Asymptotic;

    /// <summary>Its default, when its p-value is simulated.</summary>
    public int Replicates { get; init; } = Catalogue.DefaultReplicates;

    public bool IsInAll { get; init; } = true;

    /// <summary>Above this, -Method All leaves it out for its cost.</summary>
    public int MostRowsInAll { get; init; } = int.MaxValue;

    public PreparedTest Prepare(Design design, MethodOptions options, Workload workload) =>
        create(new(design, options, workload));
}

internal enum Alternative
{
    TwoSided,
    Increasing,
    Decreasing,
}

/// <summary>The parameters that only some methods use, by the names that users type.</summary>
[Flags]
internal enum MethodParameters
{
    None = 0,
    VariancePredictor = 1,
    FittedValues = 2,
    VarianceFunction = 4,
    NoCrossTerms = 8,
    OrderBy = 16,
    OmitFraction = 32,
    Alternative = 64,
    Lag = 128,
    VarianceModel = VariancePredictor | VarianceFunction,
}

internal sealed record MethodOptions(
    bool NoCrossTerms = false,
    double OmitFraction = 0,
    Alternative Alternative = Alternative.TwoSided,
    int Lag = 1)
{
    /// <summary>The tail of a statistic that grows, or else shrinks, as the variance rises along the order.</summary>
    public Tail TailOf(bool growsWithVariance) => Alternative switch
    {
        Alternative.Increasing => growsWithVariance ? Tail.Upper : Tail.Lower,
        Alternative.Decreasing => growsWithVariance ? Tail.Lower : Tail.Upper,
        _ => Tail.Both,
    };
}
