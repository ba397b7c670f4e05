using HetTest.Core.Modelling;

namespace HetTest.Core.Methods;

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
