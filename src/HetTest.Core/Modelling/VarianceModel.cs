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
