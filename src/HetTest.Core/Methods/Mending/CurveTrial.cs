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

    /// <summary>One below which no p-value reaches the level of the search.</summary>
    public const double Sign = 2.3;

    // The same for the level at which a curve that is surely there is refined.
    private const double RefiningSign = 0.4;

    // An exact curve leaves nothing but rounding, so at least this share of the total counts as unexplained.
    private const double LeastUnexplained = 1e-9;

    private readonly Regressors regressors;
    private readonly CurvedFit current;
    private readonly Workload workload;
    private readonly List<CurveColumn> inMean;
    private readonly List<double[]> basis;
    private readonly double[] scores;
    private readonly double total;
    private readonly double mostColumns;
    private readonly int meanRank;

    // A p-value is dear, so it is found only beyond this excess.
    private readonly double leastExcess;

    private double bestStatistic;

    /// <param name="mostColumns">For the mean and a curve together.</param>
    public CurveTrial(Regressors regressors, CurvedFit current, double mostColumns, Workload workload)
    {
        this.regressors = regressors;
        this.mostColumns = mostColumns;
        this.current = current;
        this.workload = workload;
        inMean = [.. Found.SelectMany(curve => curve.Columns)];
        leastExcess = Found.Any(curve => curve.IsBeyondDoubt) ? RefiningSign : Sign;
        basis = [.. current.Basis];
        meanRank = basis.Count;
        scores = CurveScores.Of(current.Fit);
        total = Math.Pow(Orthonormal.Residualize(basis, scores), 2);
    }

    /// <summary>Room for columns, which one trial leaves to the next.</summary>
    public required Stack<double[]> Spare { get; init; }

    public FoundCurve? Best { get; private set; }

    /// <summary>The curves that the fit has already.</summary>
    public IReadOnlyList<FoundCurve> Found => current.Curves;

    /// <summary>The fit's bounded residuals.</summary>
    public double[] Bounded => field ??= current.Fit.Bounded();

    [MethodImpl(Simd.Hot)]
    public void TryAll(IEnumerable<Curve> curves)
    {
        foreach (Curve curve in curves) Try(curve);
    }

    /// <summary>Returns the largest excess of F, in standard deviations, at any degree of detail.</summary>
    [MethodImpl(Simd.Hot)]
    public double Try(Curve curve, int mostTaken = int.MaxValue)
    {
        workload.ThrowIfCancelled();
        double explained = 0;
        double largestExcess = 0;
        int taken = 0;
        foreach (CurveColumn column in curve.Columns)
        {
            if (taken == mostTaken || basis.Count + 1 > mostColumns) break;
            taken++;
            explained += Add(column);
            if (basis.Count == meanRank || !curve.StopsAt(taken)) continue;

            double unexplained = Math.Max(total - explained, LeastUnexplained * total);
            FTest test = FTest.Of(explained, basis.Count - meanRank, unexplained, scores.Length - basis.Count);
            double excess = (test.Statistic - 1) * Math.Sqrt(test.Numerator / 2.0);
            if (excess > largestExcess) largestExcess = excess;
            if (excess > leastExcess) Consider(curve, taken, test);
            if (test.Numerator >= curve.Patience && largestExcess <= Sign) break;
        }
        RemoveAddedColumns();
        return largestExcess;
    }

    /// <summary>Adds a column to the basis, and returns the sum of squares that it explains.</summary>
    [MethodImpl(Simd.Hot)]
    private double Add(CurveColumn column)
    {
        foreach (CurveColumn known in inMean)
        {
            if (known == column) return 0;
        }
        double[] values = Spare.Count > 0 ? Spare.Pop() : new double[scores.Length];
        regressors.Evaluate(column, values);
        if (!Orthonormal.TryAdd(basis, values))
        {
            Spare.Push(values);
            return 0;
        }
        double coordinate = Vectors.Dot(values, scores);
        return coordinate * coordinate;
    }

    [MethodImpl(Simd.Inline)]
    private void RemoveAddedColumns()
    {
        for (int j = meanRank; j < basis.Count; j++) Spare.Push(basis[j]);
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
