using System.Runtime.CompilerServices;
using HetTest.Core.Fitting;
using HetTest.Core.Modelling;
using HetTest.Core.Numerics;

namespace HetTest.Core.Sampling;

internal enum PValueMethod
{
    Asymptotic,
    MonteCarlo,
    Bootstrap,
    Permutation,
}

/// <summary>Draws the errors of one replicate into a sample's response.</summary>
internal abstract class ErrorSource
{
    /// <summary>Sources with different purposes draw independently from the same seed.</summary>
    public int Purpose { get; init; }

    public abstract void Draw(ref RandomStream random, Sample sample);
}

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

/// <summary>The residual bootstrap: draws with replacement from residuals, adjusted for leverage and centred.</summary>
internal sealed class ResampledErrors : ErrorSource
{
    private readonly double[] pool;
    private readonly double[]? scales;
    private readonly int count;

    /// <param name="scales">The rows' standard deviations. With them, only the shape comes from the residuals.</param>
    public ResampledErrors(double[] residuals, double[] leverage, double[]? scales = null)
    {
        this.scales = scales;
        pool = new double[residuals.Length];
        count = FillPool(residuals, leverage, pool);
        if (scales is not null) Vectors.Scale(pool, Math.Sqrt(count) / Vectors.Norm(pool));
    }

    /// <summary>Returns the size of the pool. A row with leverage 1 has no residual, and stays out.</summary>
    public static int FillPool(double[] residuals, double[] leverage, Span<double> pool)
    {
        int count = 0;
        for (int i = 0; i < residuals.Length; i++)
        {
            if (leverage[i] < Design.LeverageOne) pool[count++] = residuals[i] / Math.Sqrt(1 - leverage[i]);
        }
        double mean = Vectors.Sum(pool.Slice(0, count)) / count;
        for (int i = 0; i < count; i++) pool[i] -= mean;
        return count;
    }

    [MethodImpl(Simd.Hot)]
    public override void Draw(ref RandomStream random, Sample sample)
    {
        double[] errors = sample.Response;
        for (int i = 0; i < errors.Length; i++) errors[i] = pool[random.Below(count)];
        if (scales is not null) Vectors.Multiply(errors, errors, scales);
    }
}

/// <summary>One bootstrap replicate of each sample that another source gives, about its own fitted mean.</summary>
internal sealed class BootstrapOfEach(ErrorSource samples, Design design) : ErrorSource
{
    private readonly double[] leverage = design.Leverage;

    public override void Draw(ref RandomStream random, Sample sample)
    {
        samples.Draw(ref random, sample);
        sample.Refit(design);
        using RowBuffer pool = new(design.N);
        int count = ResampledErrors.FillPool(sample.Residuals, leverage, pool.Values);
        for (int i = 0; i < design.N; i++) sample.Response[i] += pool.Array[random.Below(count)] - sample.Residuals[i];
    }
}

/// <summary>
/// The residuals of a <see cref="StudentFit"/>, shuffled among the rows. Those of least squares would not do: an
/// outlier leaks into all of them, and so gives up to 24% false alarms.
/// </summary>
internal sealed class PermutedErrors : ErrorSource
{
    private readonly double[] residuals;
    private readonly double[]? scales;
    private readonly int[] movable;

    /// <param name="scales">Multiplies each row's error, after the shuffle.</param>
    public PermutedErrors(Sample observed, double[]? scales = null)
    {
        residuals = RobustResiduals(observed);
        movable = RowsWithResidual(observed.Block.Design);
        this.scales = scales;
    }

    public static double[] RobustResiduals(Sample sample)
    {
        Basis mean = sample.Block.Design.Mean;
        return StudentFit.Of(mean.Columns, sample.Residuals, sample.Resolution, mean).Residuals;
    }

    /// <summary>A row with leverage 1 has none, and keeps its zero.</summary>
    public static int[] RowsWithResidual(Design design) =>
        [.. Enumerable.Range(0, design.N).Where(row => design.Leverage[row] < Design.LeverageOne)];

    /// <summary>Fisher and Yates.</summary>
    [MethodImpl(Simd.Hot)]
    public static void Shuffle(ref RandomStream random, double[] values, int[] rows)
    {
        for (int i = rows.Length - 1; i > 0; i--)
        {
            int here = rows[i];
            int there = rows[random.Below(i + 1)];
            (values[here], values[there]) = (values[there], values[here]);
        }
    }

    [MethodImpl(Simd.Hot)]
    public override void Draw(ref RandomStream random, Sample sample)
    {
        residuals.AsSpan().CopyTo(sample.Response);
        Shuffle(ref random, sample.Response, movable);
        if (scales is not null) Vectors.Multiply(sample.Response, sample.Response, scales);
    }
}

/// <summary>One permutation of each sample that another source gives.</summary>
internal sealed class PermutationOfEach(ErrorSource samples, Design design) : ErrorSource
{
    private readonly int[] movable = PermutedErrors.RowsWithResidual(design);

    public override void Draw(ref RandomStream random, Sample sample)
    {
        samples.Draw(ref random, sample);
        sample.Refit(design);
        PermutedErrors.RobustResiduals(sample).CopyTo(sample.Response, 0);
        PermutedErrors.Shuffle(ref random, sample.Response, movable);
    }
}
