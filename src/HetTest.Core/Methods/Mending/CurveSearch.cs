using HetTest.Core.Fitting;
using HetTest.Core.Numerics;
using HetTest.Core.Sampling;

namespace HetTest.Core.Methods.Mending;

/// <summary>A mean with the curves that were added to it, fitted on the subset of rows.</summary>
internal sealed record CurvedFit(IReadOnlyList<FoundCurve> Curves, double[][] Basis, StudentFit Fit)
{
    /// <summary>A row that has a column to itself, since a predictor seems to be mistyped in it.</summary>
    public int? StrayRow { get; init; }
}

/// <summary>Adds to a design's mean, one after another, the curves that a response's residuals call for.</summary>
internal sealed class CurveSearch
{
    private const int MostRounds = 16;

    // A curve that is surely there is followed further, since what is left of it would pass for a changing spread.
    private const double Level = 0.01;
    private const double RefiningLevel = 0.2;

    // On more rows than this, columns are plenty and trials are dear. Crossed curves then wait for the simple ones,
    // and are not refined: among so many shapes, one would always pass by chance.
    private const int ManyRows = 500;

    // The share of the rows that must stay as residual degrees of freedom; or else, of the model's own.
    private const double ShareOfRows = 0.7;
    private const double ShareOfResiduals = 0.85;

    // Once the mean surely curves, a small sample's few columns would leave much of the curve in the residuals.
    private const int FurtherColumnsIfSure = 3;
    private const double LargestShareOfColumns = 0.45;

    private readonly Regressors regressors;
    private readonly CurveCandidates candidates;
    private readonly double[][] mean;
    private readonly double mostColumns;
    private readonly double mostColumnsIfSure;

    public CurveSearch(Regressors regressors)
    {
        this.regressors = regressors;
        candidates = new(regressors);
        int rows = regressors.Subset.Count;
        mean = regressors.Subset.BasisOf(regressors.Design.Mean.Columns);
        mostColumns = rows - Math.Min(ShareOfRows * rows, ShareOfResiduals * (rows - mean.Length));
        double raised = Math.Min(mostColumns + FurtherColumnsIfSure, LargestShareOfColumns * rows);
        mostColumnsIfSure = Math.Max(mostColumns, raised);
    }

    /// <summary>The model's own mean.</summary>
    public CurvedFit Start(Sample sample) =>
        new([], mean, Refit([.. mean], regressors.Subset.Of(sample.Residuals), sample));

    /// <summary>The model's own mean, on all the rows but one.</summary>
    public CurvedFit StartWithout(int row, Sample sample)
    {
        double[] indicator = new double[sample.N];
        indicator[row] = 1;
        List<double[]> basis = [.. mean];
        Orthonormal.TryAdd(basis, indicator);
        return new([], [.. basis], Refit(basis, sample.Residuals, sample)) { StrayRow = row };
    }

    public CurvedFit Run(CurvedFit start, Sample sample)
    {
        CurvedFit current = start;
        Stack<double[]> spare = [];
        while (current.Curves.Count < MostRounds && FindBest(current, spare, sample.Block.Workload) is { } best)
        {
            List<double[]> basis = [.. current.Basis];
            List<CurveColumn> added = [];
            foreach (CurveColumn column in best.Columns)
            {
                if (Orthonormal.TryAdd(basis, regressors.Evaluate(column))) added.Add(column);
            }
            current = current with
            {
                Curves = [.. current.Curves, best with { Columns = added }],
                Basis = [.. basis],
                Fit = Refit(basis, current.Fit.Residuals, sample),
            };
        }
        return current;
    }

    public bool FindsAny(CurvedFit start, Sample sample) => FindBest(start, [], sample.Block.Workload) is not null;

    private static StudentFit Refit(List<double[]> basis, double[] residuals, Sample sample)
    {
        double[] start = [.. residuals];
        Orthonormal.Residualize(basis, start);
        return StudentFit.Of([.. basis], start, sample.Resolution, sample.Block.Design.Mean);
    }

    /// <summary>Null if no curve is called for.</summary>
    private FoundCurve? FindBest(CurvedFit current, Stack<double[]> spare, Workload workload)
    {
        List<FoundCurve> sure = [.. current.Curves.Where(curve => curve.IsBeyondDoubt)];
        double most = sure.Count > 0 ? mostColumnsIfSure : mostColumns;
        CurveTrial trial = new(regressors, current, most, workload) { Spare = spare };
        List<CurveFamily> suspects = candidates.TrySimple(trial);
        bool hasManyRows = regressors.Subset.Count > ManyRows;
        bool canWait = hasManyRows && trial.Best is { IsBeyondDoubt: true };
        if (suspects.Count > 0 && !canWait) candidates.TryCrossed(trial, suspects);

        if (trial.Best is not { } best) return null;
        bool mayRefine = !hasManyRows || best.Columns.All(column => column.Partner is null);
        bool refines = mayRefine && sure.Exists(curve => curve.Description == best.Description);
        double level = refines ? RefiningLevel : Level * candidates.ShareOfLevel;
        return best.PValue < level ? best : null;
    }
}
