using System.Runtime.CompilerServices;
using HetTest.Core.Modelling;
using HetTest.Core.Numerics;

namespace HetTest.Core.Sampling;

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
