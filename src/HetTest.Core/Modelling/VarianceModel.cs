using System.Runtime.CompilerServices;
using HetTest.Core.Numerics;

namespace HetTest.Core.Modelling;

/// <summary>The variances a fit may choose from: H(ρ) with ρ = offset + W point, for orthonormal columns W.</summary>
internal sealed class VarianceModel(VarianceFunction function, double[][] columns, int rows, double[]? offset = null)
{
    /// <summary>The largest squared norm of a row of W.</summary>
    public double LargestLeverage { get; } = HatProducts.LargestDiagonal(columns, rows);

    public VarianceFunction Function { get; } = function;

    public double[][] Columns { get; } = columns;

    public int Rows { get; } = rows;

    /// <summary>Fills <paramref name="rho"/> for the rows from <paramref name="start"/> on.</summary>
    public void Predict(double[] point, int start, Span<double> rho)
    {
        if (offset is null) rho.Fill(Function.Origin);
        else offset.AsSpan(start, rho.Length).CopyTo(rho);
        for (int a = 0; a < Columns.Length; a++) Vectors.AddScaled(rho, point[a], Columns[a].AsSpan(start));
    }

    public double[] Predict(double[] point)
    {
        double[] rho = new double[Rows];
        Predict(point, 0, rho);
        return rho;
    }

    /// <summary>
    /// The most that <paramref name="step"/> changes any row's log variance (or log ρ, if that is more).
    /// A cheap upper bound is returned instead when it is already below <paramref name="enough"/>.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    public double LargestChange(double[] point, double[] step, double enough)
    {
        if (!Function.IsLinear)
        {
            double squares = 0;
            foreach (double component in step) squares += component * component;
            double bound = Math.Sqrt(LargestLeverage * squares);
            if (!(bound > enough)) return bound;
        }
        return ExactChange(point, step);
    }

    [MethodImpl(Simd.Hot)]
    private double ExactChange(double[] point, double[] step)
    {
        int chunk = Math.Min(Rows, 256);
        Span<double> changes = stackalloc double[chunk];
        Span<double> rho = stackalloc double[chunk];
        double least = 0;
        double most = 0;
        for (int start = 0; start < Rows; start += chunk)
        {
            Span<double> change = changes.Slice(0, Math.Min(chunk, Rows - start));
            change.Clear();
            for (int a = 0; a < step.Length; a++) Vectors.AddScaled(change, step[a], Columns[a].AsSpan(start));
            if (Function.IsLinear)
            {
                Predict(point, start, rho.Slice(0, change.Length));
                for (int i = 0; i < change.Length; i++) change[i] /= rho[i];
            }
            (double low, double high) = Vectors.Range(change);
            least = Math.Min(least, low);
            most = Math.Max(most, high);
        }
        if (!Function.IsLinear) return Math.Max(most, -least);
        if (least <= -1) return double.PositiveInfinity;
        double largestFactor = Math.Max(1 + most, 1 / (1 + least));
        return Math.Log(largestFactor) * Math.Max(1, Math.Abs(Function.Exponent));
    }
}

internal enum VarianceKind
{
    Exponential,
    Power,
    Linear,
}

/// <summary>
/// The variance H(ρ) of a row whose variance predictors combine to ρ: exp(ρ), or ρ^θ for Linear.
/// Power is Exponential on the logarithms of the predictors, which the design takes.
/// </summary>
internal sealed record VarianceFunction(VarianceKind Kind = VarianceKind.Exponential, double Exponent = 1)
{
    public bool IsLinear => Kind == VarianceKind.Linear;

    /// <summary>r = H H″ / H′² − 1.</summary>
    public double Curvature => IsLinear ? -1 / Exponent : 0;

    /// <summary>The ρ at which the variance is 1.</summary>
    public double Origin => IsLinear ? 1 : 0;

    /// <summary>log H(ρ); not finite where a Linear ρ is not positive.</summary>
    public double LogVariance(double rho) => IsLinear ? Exponent * Math.Log(rho) : rho;

    /// <summary>P = H′ / H.</summary>
    public double Slope(double rho) => IsLinear ? Exponent / rho : 1;

    /// <summary>The ρ whose variance is that of <paramref name="rho"/> times exp(logFactor).</summary>
    public double Scaled(double rho, double logFactor) =>
        IsLinear ? rho * Math.Exp(logFactor / Exponent) : rho + logFactor;
}
