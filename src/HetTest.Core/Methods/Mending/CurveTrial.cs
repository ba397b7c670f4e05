using System.Runtime.CompilerServices;
using HetTest.Core.Fitting;
using HetTest.Core.Numerics;

namespace HetTest.Core.Methods.Mending;

/// <summary>
/// Tries curves against one fit, and keeps the best. Each is judged by the F statistic of the bounded residuals on its
/// columns, so that an outlier calls for none.
/// </summary>
internal sealed class CurveTrial
{
    private readonly Regressors regressors;
    private readonly List<double[]> basis;
    private readonly Stack<double[]> spare = [];
    private readonly double[] bounded;
    private readonly double total, mostColumns;
    private readonly int rank;
    private double bestStatistic;

    /// <param name="mostColumns">For the mean and a curve together.</param>
    public CurveTrial(Regressors regressors, IEnumerable<double[]> mean, StudentFit fit, double mostColumns)
    {
        this.regressors = regressors;
        this.mostColumns = mostColumns;
        basis = [.. mean];
        rank = basis.Count;
        bounded = fit.Bounded();
        total = Math.Pow(Orthonormal.Residualize(basis, bounded), 2);
    }

    public FoundCurve? Best { get; private set; }

    /// <summary>A p-value is dear, so it is found only for an F this many standard deviations above its mean.</summary>
    public double LeastExcess { get; init; }

    /// <summary>Returns the largest excess of F, in standard deviations, at any degree of detail.</summary>
    [MethodImpl(Simd.Hot)]
    public double Try(Curve curve, int mostTaken = int.MaxValue)
    {
        double explained = 0, largestExcess = 0;
        for (int taken = 1; taken <= Math.Min(mostTaken, curve.Columns.Length); taken++)
        {
            if (basis.Count + 1 > mostColumns) break;
            double[] column = spare.Count > 0 ? spare.Pop() : new double[bounded.Length];
            regressors.Evaluate(curve.Columns[taken - 1], column);
            double coordinate = 0;
            if (Orthonormal.TryAdd(basis, column)) coordinate = Vectors.Dot(column, bounded);
            else spare.Push(column);
            explained += coordinate * coordinate;
            if (basis.Count == rank || Array.IndexOf(curve.Stops, taken) < 0) continue;

            // An exact curve leaves nothing but rounding.
            double unexplained = Math.Max(total - explained, 1e-9 * total);
            FTest test = FTest.Of(explained, basis.Count - rank, unexplained, bounded.Length - basis.Count);
            double excess = (test.Statistic - 1) * Math.Sqrt(test.Numerator / 2.0);
            if (excess > largestExcess) largestExcess = excess;
            if (excess > LeastExcess) Consider(curve, taken, test);
        }
        for (int j = rank; j < basis.Count; j++) spare.Push(basis[j]);
        basis.RemoveRange(rank, basis.Count - rank);
        return largestExcess;
    }

    private void Consider(Curve curve, int taken, FTest test)
    {
        double p = test.UpperTail * curve.Tries;
        bool isBetter = Best is null || p < Best.PValue || (p == Best.PValue && test.Statistic > bestStatistic);
        if (!isBetter) return;
        Best = new(curve.Description, [.. curve.Columns.Take(taken)], p);
        bestStatistic = test.Statistic;
    }
}
