using System.Runtime.CompilerServices;
using HetTest.Core.Numerics;

namespace HetTest.Core.Sampling;

/// <summary>The values of -ErrorDistribution.</summary>
internal enum ErrorShape
{
    Normal,
    StudentT,
    Uniform,
    Exponential,
    Lognormal,

    /// <summary>Normal, with a typo in one row.</summary>
    Outlier,

    /// <summary>The response's own residuals, which <see cref="PermutedErrors"/> draws.</summary>
    Empirical,
}

/// <summary>
/// Independent errors with mean 0, times a standard deviation for each row. Before that they have variance 1, but for
/// Student's t and the typo.
/// </summary>
internal sealed class DistributedErrors(double[] scales, ErrorShape shape = ErrorShape.Normal, double degrees = 0)
    : ErrorSource
{
    public const double TypoSize = 12;

    private static readonly double LognormalMean = Math.Sqrt(Math.E);
    private static readonly double LognormalDeviation = Math.Sqrt(Math.E * (Math.E - 1));

    [MethodImpl(Simd.Hot)]
    public override void Draw(ref RandomStream random, Sample sample)
    {
        double[] errors = sample.Response;
        if (shape is ErrorShape.Normal or ErrorShape.Lognormal or ErrorShape.Outlier) random.FillNormal(errors);
        if (shape == ErrorShape.Outlier)
        {
            errors[random.Below(errors.Length)] += random.Below(2) == 0 ? TypoSize : -TypoSize;
        }
        else if (shape != ErrorShape.Normal)
        {
            for (int i = 0; i < errors.Length; i++) errors[i] = DrawOne(ref random, errors[i]);
        }
        Vectors.Multiply(errors, errors, scales);
    }

    private double DrawOne(ref RandomStream random, double normal) => shape switch
    {
        ErrorShape.StudentT => random.StudentT(degrees),
        ErrorShape.Uniform => Math.Sqrt(12) * (random.Uniform() - 0.5),
        ErrorShape.Exponential => -Math.Log(random.Uniform()) - 1,
        ErrorShape.Lognormal => (Math.Exp(normal) - LognormalMean) / LognormalDeviation,
        _ => throw new InvalidOperationException($"{shape} errors are not drawn one by one."),
    };
}
