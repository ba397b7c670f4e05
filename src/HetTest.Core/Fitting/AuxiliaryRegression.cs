using System.Runtime.CompilerServices;
using HetTest.Core.Numerics;

namespace HetTest.Core.Fitting;

/// <summary>An F statistic with its distribution.</summary>
internal readonly record struct FTest(double Statistic, int Numerator, int Denominator)
{
    // Of the explained sum of squares: anything less that is left is only rounding.
    private const double LeastUnexplained = 1e-10;

    public FDistribution Null => new(Numerator, Denominator);

    public bool Exists => Numerator > 0 && Denominator > 0 && double.IsFinite(Statistic);

    /// <summary>For weighing the evidence within a method; 1 if the test does not exist.</summary>
    public double UpperTail => Exists ? Null.UpperTail(Statistic) : 1;

    public static FTest Of(double explained, int numerator, double unexplained, int denominator)
    {
        bool leavesSomething = unexplained > LeastUnexplained * explained;
        double statistic = leavesSomething ? explained / numerator / (unexplained / denominator) : double.NaN;
        return new(statistic, numerator, denominator);
    }
}

/// <summary>A regression of scores on fixed columns and a constant, over the rows that have a score.</summary>
internal sealed class AuxiliaryRegression
{
    // What a column's rounding is judged against, since nothing else may remain of it without the rows left out.
    private const double ColumnMagnitude = 1e4;

    private readonly double[][] centred;
    private readonly int count;

    /// <param name="centred">Orthonormal columns, each with a mean of zero over all the rows.</param>
    /// <param name="leftOut">The rows without a score.</param>
    public AuxiliaryRegression(double[][] centred, int rows, IReadOnlyList<int> leftOut)
    {
        count = rows - leftOut.Count;
        this.centred = leftOut.Count == 0 ? centred : Without(centred, rows, leftOut);
    }

    public int Numerator => centred.Length;

    public int Denominator => count - 1 - Numerator;

    /// <param name="scores">With a mean of zero, and zero in the rows that are left out.</param>
    [MethodImpl(Simd.Hot)]
    public FTest Test(ReadOnlySpan<double> scores)
    {
        double explained = HatProducts.Explained(centred, scores);
        return FTest.Of(explained, Numerator, Vectors.Dot(scores, scores) - explained, Denominator);
    }

    /// <summary>Whether these columns explain more than some of them do.</summary>
    public FTest TestBeyond(AuxiliaryRegression part, ReadOnlySpan<double> scores)
    {
        double explained = HatProducts.Explained(centred, scores);
        double gain = explained - HatProducts.Explained(part.centred, scores);
        return FTest.Of(gain, Numerator - part.Numerator, Vectors.Dot(scores, scores) - explained, Denominator);
    }

    private static double[][] Without(double[][] columns, int rows, IReadOnlyList<int> leftOut)
    {
        Basis basis = new(rows);
        foreach (double[] column in columns.Prepend(Vectors.Filled(rows, 1)))
        {
            double[] kept = [.. column];
            foreach (int row in leftOut) kept[row] = 0;
            basis.TryAdd(kept, ColumnMagnitude);
        }
        return [.. basis.Columns.Skip(1)];
    }
}
