using System.Runtime.CompilerServices;
using HetTest.Core.Fitting;
using HetTest.Core.Numerics;
using HetTest.Core.Sampling;

namespace HetTest.Core.Methods.Mending;

/// <summary>
/// Adds to the mean, one after another, the curves that the residuals call for. Each is judged by the F statistic of
/// the bounded residuals e / (ν + e²/s²) on its columns, so that an outlier calls for none.
/// </summary>
internal sealed class CurveSearch(Regressors regressors)
{
    private const int MostRounds = 16;

    // A curve that is surely there is followed further, since what is left of it would pass for a changing spread.
    private const double Level = 0.01, RefiningLevel = 0.2;

    // The share of the rows that must stay as residual degrees of freedom; or else, of the model's own.
    private const double ShareOfRows = 0.7, ShareOfResiduals = 0.85;

    private readonly List<Curve> candidates = CurveCandidates.For(regressors);
    private readonly double[][] mean = regressors.Subset.BasisOf(regressors.Design.Mean.Columns);
    private readonly double[]? rootWeights =
        regressors.Design.RootWeights is { } roots ? regressors.Subset.Of(roots) : null;

    private int Rows => regressors.Subset.Count;

    private double MostColumns => Rows - Math.Min(ShareOfRows * Rows, ShareOfResiduals * (Rows - mean.Length));

    /// <summary>The fit is on the subset of rows.</summary>
    public (List<FoundCurve> Curves, double[][] Basis, StudentFit Fit) Run(Sample sample)
    {
        List<double[]> basis = [.. mean];
        List<FoundCurve> found = [];
        Stack<double[]> spare = [];
        StudentFit fit = Refit(basis, regressors.Subset.Of(sample.Residuals), sample);
        while (found.Count < MostRounds)
        {
            if (FindBest(Candidates(found, fit), basis, fit, spare, sample.Block.Workload) is not { } best) break;
            bool refines = found.Exists(curve => curve.IsBeyondDoubt && curve.Description == best.Description);
            if (best.PValue >= (refines ? RefiningLevel : Level)) break;
            List<CurveColumn> added = [];
            foreach (CurveColumn column in best.Columns)
            {
                if (Orthonormal.TryAdd(basis, Values(column, new double[Rows]))) added.Add(column);
            }
            found.Add(best with { Columns = added });
            fit = Refit(basis, fit.Residuals, sample);
        }
        return (found, [.. basis], fit);
    }

    /// <summary>The curves as one column on all the rows, in the proportions that the subset gives them.</summary>
    /// <param name="explained">What the mended mean explains of the residuals, on the subset.</param>
    public double[] Combine(IEnumerable<FoundCurve> curves, double[] explained)
    {
        Basis basis = new(Rows);
        foreach (double[] column in mean) basis.TryAdd([.. column]);
        int first = basis.Rank;
        List<CurveColumn> columns = [];
        foreach (CurveColumn column in curves.SelectMany(curve => curve.Columns))
        {
            if (basis.TryAdd(Values(column, new double[Rows]))) columns.Add(column);
        }

        double[] coefficients = basis.Coefficients(basis.Project(explained));
        double[] sum = new double[regressors.Design.N];
        foreach (var pair in Enumerable.Range(0, columns.Count).GroupBy(j => (columns[j].First, columns[j].Second)))
        {
            double[] a = pair.Key.First.OnAllRows();
            double[] b = pair.Key.Second == pair.Key.First ? a : pair.Key.Second.OnAllRows();
            foreach (int j in pair) columns[j].AddTo(sum, coefficients[first + j], a, b);
        }
        return regressors.Design.Weighted(sum);
    }

    private static StudentFit Refit(List<double[]> basis, double[] residuals, Sample sample)
    {
        double[] start = [.. residuals];
        Orthonormal.Residualize(basis, start);
        return StudentFit.Of([.. basis], start, sample.Resolution);
    }

    private IEnumerable<Curve> Candidates(List<FoundCurve> found, StudentFit fit)
    {
        Regressor[] curved = [.. found
            .Where(curve => curve.IsBeyondDoubt)
            .SelectMany(curve => curve.Columns)
            .Where(column => column.First == column.Second)
            .Select(column => column.First)
            .Distinct()];
        IEnumerable<Curve> splines = candidates.Where(curve => curve.IsSpline && curved.Contains(curve.Columns[0].First));
        return candidates
            .Concat(splines.SelectMany(curve => CurveRefinements.Varying(curve, regressors)))
            .Concat(curved.Select(x => CurveRefinements.Jump(x, fit.Bounded())));
    }

    /// <param name="spare">Arrays that may be overwritten.</param>
    [MethodImpl(Simd.Hot)]
    private FoundCurve? FindBest(
        IEnumerable<Curve> curves,
        List<double[]> basis,
        StudentFit fit,
        Stack<double[]> spare,
        Workload workload)
    {
        double[] bounded = fit.Bounded();
        double total = Math.Pow(Orthonormal.Residualize(basis, bounded), 2);
        int rank = basis.Count;
        (FoundCurve? best, double bestStatistic) = (null, 0);
        foreach (Curve curve in curves)
        {
            workload.ThrowIfCancelled();
            double explained = 0;
            for (int taken = 1; taken <= curve.Columns.Count && basis.Count + 1 <= MostColumns; taken++)
            {
                double[] column = Values(curve.Columns[taken - 1], spare.Count > 0 ? spare.Pop() : new double[Rows]);
                if (Orthonormal.TryAdd(basis, column)) explained += Math.Pow(Vectors.Dot(column, bounded), 2);
                else spare.Push(column);

                FTest test = FTest.Of(explained, basis.Count - rank, total - explained, Rows - basis.Count);
                if (!(test.Statistic > 1) || !curve.Stops.Contains(taken)) continue;
                double p = test.UpperTail * curve.Tries;
                if (best is not null && (p, -test.Statistic).CompareTo((best.PValue, -bestStatistic)) >= 0) continue;
                (best, bestStatistic) = (new(curve.Description, [.. curve.Columns.Take(taken)], p), test.Statistic);
            }
            for (int j = rank; j < basis.Count; j++) spare.Push(basis[j]);
            basis.RemoveRange(rank, basis.Count - rank);
        }
        return best;
    }

    /// <summary>Overwrites the target with the weighted column, on the subset.</summary>
    [MethodImpl(Simd.Hot)]
    private double[] Values(CurveColumn column, double[] target)
    {
        target.AsSpan().Clear();
        column.AddTo(target, 1, column.First.Values, column.Second.Values);
        if (rootWeights is not null) Vectors.Multiply(target, target, rootWeights);
        return target;
    }
}
