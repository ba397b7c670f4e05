using System.Runtime.CompilerServices;
using HetTest.Core.Fitting;
using HetTest.Core.Numerics;

namespace HetTest.Core.Methods.Mending;

/// <summary>
/// Tries curves against one fit, and keeps the best. Each is judged by the F statistic of the
/// <see cref="CurveScores"/> on its columns.
/// </summary>
internal sealed class CurveTrial
{
    /// <summary>An excess of F that hints at a curve, and earns a closer look.</summary>
    public const double Trace = 0.7;

    // An exact curve leaves nothing but rounding, so at least this share of the total counts as unexplained.
    private const double LeastUnexplained = 1e-9;

    private readonly Regressors regressors;
    private readonly List<double[]> basis;
    private readonly Stack<double[]> spare = [];
    private readonly double[] scores;
    private readonly double total;
    private readonly double mostColumns;
    private readonly int meanRank;
    private double bestStatistic;

    /// <param name="mostColumns">For the mean and a curve together.</param>
    public CurveTrial(Regressors regressors, IEnumerable<double[]> mean, StudentFit fit, double mostColumns)
    {
        this.regressors = regressors;
        this.mostColumns = mostColumns;
        basis = [.. mean];
        meanRank = basis.Count;
        scores = CurveScores.Of(fit);
        total = Math.Pow(Orthonormal.Residualize(basis, scores), 2);
    }

    public FoundCurve? Best { get; private set; }

    /// <summary>A p-value is dear, so it is found only for an F this many standard deviations above its mean.</summary>
    public double LeastExcess { get; init; }

    /// <summary>Returns the largest excess of F, in standard deviations, at any degree of detail.</summary>
    [MethodImpl(Simd.Hot)]
    public double Try(Curve curve, int mostTaken = int.MaxValue)
    {
        double explained = 0;
        double largestExcess = 0;
        for (int taken = 1; taken <= Math.Min(mostTaken, curve.Columns.Length); taken++)
        {
            if (basis.Count + 1 > mostColumns) break;
            explained += Add(curve.Columns[taken - 1]);
            if (basis.Count == meanRank || Array.IndexOf(curve.Stops, taken) < 0) continue;

            double unexplained = Math.Max(total - explained, LeastUnexplained * total);
            FTest test = FTest.Of(explained, basis.Count - meanRank, unexplained, scores.Length - basis.Count);
            double excess = (test.Statistic - 1) * Math.Sqrt(test.Numerator / 2.0);
            if (excess > largestExcess) largestExcess = excess;
            if (excess > LeastExcess) Consider(curve, taken, test);
            if (test.Numerator >= curve.Patience && largestExcess <= Trace) break;
        }
        RemoveAddedColumns();
        return largestExcess;
    }

    /// <summary>Adds a column to the basis, and returns the sum of squares that it explains.</summary>
    [MethodImpl(Simd.Hot)]
    private double Add(CurveColumn column)
    {
        double[] values = spare.Count > 0 ? spare.Pop() : new double[scores.Length];
        regressors.Evaluate(column, values);
        if (!Orthonormal.TryAdd(basis, values))
        {
            spare.Push(values);
            return 0;
        }
        double coordinate = Vectors.Dot(values, scores);
        return coordinate * coordinate;
    }

    private void RemoveAddedColumns()
    {
        for (int j = meanRank; j < basis.Count; j++) spare.Push(basis[j]);
        basis.RemoveRange(meanRank, basis.Count - meanRank);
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
