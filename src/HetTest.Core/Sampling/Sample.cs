using System.Runtime.CompilerServices;
using HetTest.Core.Modelling;
using HetTest.Core.Numerics;

namespace HetTest.Core.Sampling;

/// <summary>One response on a design, observed or simulated: what a prepared test is evaluated on.</summary>
internal sealed class Sample(SampleBlock block, int index, double[] response, double[] residuals)
{
    public SampleBlock Block => block;

    public int Index => index;

    public int N => residuals.Length;

    /// <summary>The observed y. When simulated, only its errors, since no residual depends on the mean.</summary>
    public double[] Response => response;

    public double[] Residuals => residuals;

    public double SumOfSquares { get; private set; } = Vectors.Dot(residuals, residuals);

    /// <summary>The size below which a residual, or the difference of two, is only rounding.</summary>
    public double Resolution => block.Design.Rounding + 1e-12 * Math.Sqrt(SumOfSquares / N);

    /// <summary>Fills the buffer with the residuals of these rows.</summary>
    [MethodImpl(Simd.Hot)]
    public Span<double> GatherResiduals(int[] rows, RowBuffer buffer)
    {
        Span<double> gathered = buffer.Values;
        for (int i = 0; i < gathered.Length; i++) gathered[i] = residuals[rows[i]];
        return gathered;
    }

    /// <summary>Fills the buffer with |e|.</summary>
    [MethodImpl(Simd.Hot)]
    public Span<double> ResidualSizes(RowBuffer buffer)
    {
        Span<double> sizes = buffer.Values;
        for (int i = 0; i < sizes.Length; i++) sizes[i] = Math.Abs(residuals[i]);
        return sizes;
    }

    /// <summary>Fits least squares to a new <see cref="Response"/>.</summary>
    [MethodImpl(Simd.Hot)]
    public void Refit(Design design)
    {
        response.AsSpan().CopyTo(residuals);
        design.Mean.Residualize(residuals);
        SumOfSquares = Vectors.Dot(residuals, residuals);
    }
}
