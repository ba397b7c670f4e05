using HetTest.Core.Fitting;
using HetTest.Core.Numerics;

namespace HetTest.Core.Search.Curves;

/// <summary>A robust fit of a mean, with the curves that were added to it.</summary>
/// <param name="Basis">Orthonormal columns: the design's, and then the curves'.</param>
internal sealed record CurvedFit(double[][] Basis, StudentFit Fit, IReadOnlyList<FoundCurve> Curves)
{
    private readonly HashSet<CurveColumn> columns = [.. Curves.SelectMany(curve => curve.Columns)];

    /// <summary>Whether the residuals are mostly what the curves miss, and not noise.</summary>
    public bool LacksFit { get; init; }

    public bool SurelyCurves => Curves.Any(curve => curve.IsBeyondDoubt);

    public bool Has(CurveColumn column) =>
        column is { IsProduct: false, First: { IsLine: true, X.IsInMean: true } } || columns.Contains(column);
}

/// <summary>Forward selection: adds to a mean, one after another, the curves that its residuals call for.</summary>
internal sealed class CurveSearch(Subsample rows)
{
    // A curve that is surely there is followed further, since what is left of it would pass for a changing spread.
    private const double Level = 0.01;
    private const double RefiningLevel = 0.2;

    // The share of the residual degrees of freedom that curves may take; and once the mean surely curves.
    private const double Share = 0.2;
    private const double ShareIfSure = 0.4;

    // Bounds on the work: real data on many rows always has one more interaction.
    private const int MostSweeps = 6;
    private const int ColumnsAtLeast = 100;
    private const int ColumnsPerNumber = 4;
    private const int Retried = 3;

    // Of the straight fit's scale: what is left below this share is only rounding.
    private const double Exact = 1e-5;

    private readonly CurveCandidates candidates = new(rows);

    public Subsample Rows => rows;

    /// <summary>Whether there is no curve to try, as with large categories alone.</summary>
    public bool IsIdle => candidates.AreNone;

    public CurvedFit Run(CurvedFit start, double resolution, Workload workload)
    {
        List<double[]> room = [];
        int affordable = ColumnsAtLeast + ColumnsPerNumber * rows.Design.MeanColumns.Count(x => x.IsNumber);
        CurveTrial TrialOf(CurvedFit fit, double share)
        {
            double further = Math.Min(affordable, share * (rows.Count - rows.Mean.Length));
            return new(rows, fit, rows.Mean.Length + (int)further, room, workload);
        }

        CurveTrial trial = TrialOf(start, Share);
        for (int sweep = 0; sweep < MostSweeps; sweep++)
        {
            List<FoundCurve> queue = Ranked(candidates.Sweep(trial), trial.Current);
            if (queue.Count == 0) break;
            while (queue.Count > 0)
            {
                CurvedFit fit = Add(queue[0], trial.Current, resolution);
                if (fit.Fit.Scale < Exact * start.Fit.Scale) return WithParts(fit, start) with { LacksFit = true };
                trial = TrialOf(fit, fit.SurelyCurves ? ShareIfSure : Share);
                queue = Retry(queue, trial);
            }
        }

        Misfit misfit = new(rows, trial.Current, start.Fit.Scale);
        return WithParts(trial.Current, start) with { LacksFit = misfit.Shows(candidates, workload) };
    }

    /// <summary>A product may have entered only on the way to finer curves, so it is tested after those.</summary>
    private CurvedFit WithParts(CurvedFit fit, CurvedFit start)
    {
        if (fit.Curves.All(curve => curve.Curve.Second.Length == 0)) return fit;

        double[] change = [.. start.Fit.Residuals];
        Vectors.AddScaled(change, -1, fit.Fit.Residuals);
        double[][] basis = start.Basis;
        Dictionary<CurveColumn, double> gains = [];
        foreach (CurveColumn column in fit.Curves.SelectMany(curve => curve.Columns).OrderBy(each => each.IsProduct))
        {
            bool isNew = GramSchmidt.TryAppend(ref basis, column.Fill(new double[rows.Count], rows));
            gains[column] = isNew ? Math.Pow(Vectors.Dot(basis[^1], change), 2) : 0;
        }

        int degrees = rows.Count - basis.Length;
        double noise = degrees * Math.Pow(fit.Fit.Scale / StudentFit.ScaleOfNormal, 2);
        FoundCurve Told(FoundCurve curve)
        {
            var parts =
                from kind in curve.Columns.GroupBy(column => column.IsProduct ? null : column.First.X)
                let gain = kind.Sum(column => gains[column])
                let evidence = CurveTrial.Evidence(gain / (gain + noise), kind.Count(), degrees)
                orderby evidence descending
                select (Column: kind.Last(), IsClear: evidence > FoundCurve.BeyondDoubt);
            var told = parts.Where((part, rank) => rank == 0 || part.IsClear);
            return curve with { Parts = [.. told.Select(part => part.Column)] };
        }
        return fit with { Curves = [.. fit.Curves.Select(Told)] };
    }

    /// <summary>Minoux's lazy evaluation: only the leaders are tried again, until one still passes.</summary>
    private List<FoundCurve> Retry(List<FoundCurve> queue, CurveTrial trial)
    {
        for (int done = 0; done < queue.Count; done += Retried)
        {
            IEnumerable<FoundCurve?> tried = queue.Skip(done).Take(Retried).Select(found => trial.Try(found.Curve));
            List<FoundCurve> passed = Ranked(tried.OfType<FoundCurve>(), trial.Current);
            if (passed.Count > 0) return [.. passed, .. queue.Skip(done + Retried)];
        }
        return [];
    }

    /// <summary>Those that pass their level, the strongest first.</summary>
    private List<FoundCurve> Ranked(IEnumerable<FoundCurve> found, CurvedFit current)
    {
        bool Refines(FoundCurve curve) => !curve.Finest.IsProduct
            && current.Curves.Any(known => known.IsBeyondDoubt && known.Finest.Description == curve.Finest.Description);
        bool Passes(FoundCurve curve) =>
            Math.Exp(-curve.Evidence) < candidates.ShareOfLevel * (Refines(curve) ? RefiningLevel : Level);
        return [.. found.Where(Passes).OrderByDescending(curve => curve.Evidence)];
    }

    private CurvedFit Add(FoundCurve curve, CurvedFit current, double resolution)
    {
        double[][] basis = current.Basis;
        foreach (CurveColumn column in curve.Columns)
        {
            GramSchmidt.TryAppend(ref basis, column.Fill(new double[rows.Count], rows));
        }
        StudentFit fit = StudentFit.Refit(basis, current.Fit.Residuals, resolution, rows.Design.Mean);
        return new(basis, fit, [.. current.Curves, curve]);
    }
}
