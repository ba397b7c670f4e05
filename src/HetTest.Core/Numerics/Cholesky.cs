using System.Runtime.CompilerServices;

namespace HetTest.Core.Numerics;

/// <summary>
/// Small symmetric systems inside the replicate loop, where MathNet would allocate, and throw on an indefinite matrix.
/// A matrix is its lower triangle, packed row after row.
/// </summary>
internal static class Cholesky
{
    private const double SmallestPivotShare = 1e-13;

    [MethodImpl(Simd.Inline)]
    public static int PackedLength(int order) => (order * (order + 1)) >> 1;

    [MethodImpl(Simd.Inline)]
    public static int Index(int row, int column) => PackedLength(row) + column;

    /// <summary>Solves A x = b in place of b, destroying A. False when A is not safely positive definite.</summary>
    [MethodImpl(Simd.Hot)]
    public static bool TrySolve(Span<double> matrix, Span<double> vector)
    {
        // A = L D L′, with 1 / D on the diagonal: no square roots. Each row of L also takes its step of L⁻¹ b.
        int order = vector.Length;
        for (int i = 0; i < order; i++)
        {
            int row = Index(i, 0);
            for (int j = 1; j < i; j++)
            {
                int other = Index(j, 0);
                double sum = matrix[row + j];
                for (int l = 0; l < j; l++) sum -= matrix[row + l] * matrix[other + l];
                matrix[row + j] = sum;
            }
            double pivot = matrix[row + i];
            double forward = vector[i];
            for (int j = 0; j < i; j++)
            {
                double factor = matrix[row + j] * matrix[Index(j, j)];
                pivot -= factor * matrix[row + j];
                forward -= factor * vector[j];
                matrix[row + j] = factor;
            }
            if (!(pivot > SmallestPivotShare * Math.Abs(matrix[row + i]))) return false;
            matrix[row + i] = 1 / pivot;
            vector[i] = forward;
        }
        for (int i = order - 1; i >= 0; i--)
        {
            double sum = vector[i] * matrix[Index(i, i)];
            for (int j = i + 1; j < order; j++) sum -= matrix[Index(j, i)] * vector[j];
            vector[i] = sum;
        }
        return true;
    }
}
