using System.Runtime.CompilerServices;
using HetTest.Core.Modelling;
using HetTest.Core.Numerics;

namespace HetTest.Core.Sampling;

/// <summary>One response on a design, observed or simulated: what a prepared test is evaluated on.</summary>
internal sealed class Sample(SampleBlock block, int index, double[] response, double[] residuals)
{
    public SampleBlock Block => block;

    public int Index => index;

    /// <summary>The observed y; or, when simulated, its errors about the design's fitted mean, which no residual depends on.</summary>
    public double[] Response => response;

    public double[] Residuals => residuals;

    public double SumOfSquares { get; private set; } = Vectors.Dot(residuals, residuals);

    /// <summary>The size below which a residual, or the difference of two, is only rounding.</summary>
    public double Resolution => block.Design.Rounding + 1e-12 * Math.Sqrt(SumOfSquares / residuals.Length);

    /// <summary>Room for one value per row, shared by the block: a test may use it while it evaluates one sample.</summary>
    public double[] Scratch => block.Scratch;

    /// <summary>Puts the squared residuals in <see cref="Scratch"/>, scaled to a mean of 1.</summary>
    [MethodImpl(Simd.Hot)]
    public double[] ScaledSquares()
    {
        double[] squares = Scratch;
        Vectors.Multiply(squares, residuals, residuals);
        Vectors.Scale(squares, squares.Length / SumOfSquares);
        return squares;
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
