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

internal enum ErrorShape
{
    Normal,
    StudentT,
    Uniform,
    Exponential,
}

/// <summary>Draws the errors of one replicate into a sample's response.</summary>
internal abstract class ErrorSource
{
    /// <summary>Sources with different purposes draw independently from the same seed.</summary>
    public int Purpose { get; init; }

    public abstract void Draw(ref RandomStream random, Sample sample);
}

/// <summary>Independent errors with mean 0, times a standard deviation for each row. All but Student's t have variance 1 before that.</summary>
internal sealed class DistributedErrors(double[] scales, ErrorShape distribution = ErrorShape.Normal, double degreesOfFreedom = 0) : ErrorSource
{
    [MethodImpl(Simd.Hot)]
    public override void Draw(ref RandomStream random, Sample sample)
    {
        double[] errors = sample.Response;
        if (distribution == ErrorShape.Normal) random.FillNormal(errors);
        for (int i = 0; distribution != ErrorShape.Normal && i < errors.Length; i++)
        {
            errors[i] = distribution switch
            {
                ErrorShape.StudentT => random.StudentT(degreesOfFreedom),
                ErrorShape.Uniform => Math.Sqrt(12) * (random.Uniform() - 0.5),
                _ => -Math.Log(random.Uniform()) - 1,
            };
        }
        Vectors.Multiply(errors, errors, scales);
    }
}

/// <summary>The residual bootstrap: draws with replacement from residuals that are adjusted for leverage, and centred.</summary>
internal sealed class ResampledErrors : ErrorSource
{
    private readonly double[] pool;
    private readonly double[]? scales;
    private readonly int count;

    /// <param name="scales">Standard deviations for the rows. The pool then gets variance 1, so that only its shape comes from the data.</param>
    public ResampledErrors(double[] residuals, double[] leverage, double[]? scales = null)
    {
        (pool, this.scales) = (new double[residuals.Length], scales);
        count = FillPool(residuals, leverage, pool);
        if (scales is not null) Vectors.Scale(pool, Math.Sqrt(count) / Vectors.Norm(pool));
    }

    /// <summary>Returns the size of the pool. A row with leverage 1 has no residual, and stays out.</summary>
    public static int FillPool(double[] residuals, double[] leverage, double[] pool)
    {
        int count = 0;
        for (int i = 0; i < residuals.Length; i++)
        {
            if (leverage[i] < MaximumCheck.LeverageOne) pool[count++] = residuals[i] / Math.Sqrt(1 - leverage[i]);
        }
        double mean = Vectors.Sum(pool.AsSpan(0, count)) / count;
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

/// <summary>One bootstrap replicate of each sample that another source gives, about that sample's own fitted mean.</summary>
internal sealed class BootstrapOfEach(ErrorSource samples, Design design) : ErrorSource
{
    private readonly double[] leverage = design.Leverage;

    public override void Draw(ref RandomStream random, Sample sample)
    {
        samples.Draw(ref random, sample);
        sample.Refit(design);
        using RowBuffer buffer = new(design.N);
        double[] pool = buffer.Array;
        int count = ResampledErrors.FillPool(sample.Residuals, leverage, pool);
        for (int i = 0; i < design.N; i++) sample.Response[i] += pool[random.Below(count)] - sample.Residuals[i];
    }
}
