using System.Runtime.CompilerServices;
using HetTest.Core.Numerics;

namespace HetTest.Core.Methods.Mending;

/// <summary>Extends orthonormal columns without copying them, where no coefficients are wanted.</summary>
internal static class Orthonormal
{
    // The share of a column's length below which what the others leave of it is not worth having.
    private const double Negligible = 1e-7;

    // The share below which cancellation has cost so many digits that a second pass is needed.
    private const double NeedsSecondPass = 1e-3;

    /// <summary>Takes over the columns, and leaves out those that the earlier ones explain.</summary>
    public static double[][] Of(IEnumerable<double[]> columns)
    {
        List<double[]> basis = [];
        foreach (double[] column in columns) TryAdd(basis, column);
        return [.. basis];
    }

    /// <summary>A basis of the columns with each row multiplied by its root weight.</summary>
    public static double[][] Weighted(double[][] columns, double[] roots) =>
        Of(columns.Select(column => Vectors.Product(column, roots)));

    /// <summary>Takes over the column and adds it, unless the basis explains it.</summary>
    [MethodImpl(Simd.Hot)]
    public static bool TryAdd(List<double[]> basis, double[] column)
    {
        double length = Vectors.Norm(column);
        double left = Residualize(basis, column);
        if (!(left > Negligible * length)) return false;
        if (left < NeedsSecondPass * length) left = Residualize(basis, column);
        Vectors.Scale(column, 1 / left);
        basis.Add(column);
        return true;
    }

    /// <summary>Leaves the residual in the column, and returns its length.</summary>
    [MethodImpl(Simd.Hot)]
    public static double Residualize(List<double[]> basis, Span<double> column)
    {
        foreach (double[] known in basis) Vectors.AddScaled(column, -Vectors.Dot(column, known), known);
        return Vectors.Norm(column);
    }
}
