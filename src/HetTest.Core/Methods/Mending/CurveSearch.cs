using HetTest.Core.Fitting;
using HetTest.Core.Modelling;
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

    // In standard deviations of F: no p-value reaches those levels below these.
    private const double LevelExcess = 2.3;
    private const double RefiningExcess = 0.4;

    // With more regressors than this, each is screened by a cubic alone, and the level is shared among them.
    private const int FewRegressors = 8;
    private const int CubicColumns = 3;

    // The share of the rows that must stay as residual degrees of freedom; or else, of the model's own.
    private const double ShareOfRows = 0.7;
    private const double ShareOfResiduals = 0.85;

    // Once the mean surely curves, a small sample's few columns would leave much of the curve in the residuals.
    private const int FurtherColumnsIfSure = 3;
    private const double LargestShareOfColumns = 0.45;

    private readonly Regressors regressors;
    private readonly Interactions interactions;
    private readonly List<CurveFamily> ofColumns;
    private readonly List<CurveFamily> families;
    private readonly List<Curve> omissions;
    private readonly double[][] mean;
    private readonly double mostColumns;
    private readonly double mostColumnsIfSure;

    public CurveSearch(Regressors regressors)
    {
        this.regressors = regressors;
        Design design = regressors.Design;
        List<Regressor> numbers = NumbersAmong(design.MeanColumns);
        List<Regressor> outsiders = NumbersAmong(VarianceColumnsOutsideMean(design));
        ofColumns = [.. numbers.Concat(outsiders).Where(x => x.DistinctCount > 2).Select(x => new CurveFamily(x))];
        families = [.. ofColumns];
        if (numbers.Count > 0 && regressors.Fitted is { } fitted && !numbers.Exists(fitted.Resembles))
        {
            families.Add(new(fitted));
        }

        omissions = outsiders.ConvertAll(x => new Curve($"a trend in {x.Name}", [new(x, Power: 1)]));
        if (!design.HasIntercept && numbers.Count > 0) omissions.Add(new("a constant", [new(numbers[0], Power: 0)]));
        interactions = new(regressors);

        int rows = regressors.Subset.Count;
        mean = regressors.Subset.BasisOf(design.Mean.Columns);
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
        List<double[]> basis = [.. start.Basis];
        List<FoundCurve> found = [];
        StudentFit fit = start.Fit;
        while (found.Count < MostRounds && FindBest(basis, fit, found, sample.Block.Workload) is { } best)
        {
            List<CurveColumn> added = [];
            foreach (CurveColumn column in best.Columns)
            {
                if (Orthonormal.TryAdd(basis, regressors.Evaluate(column))) added.Add(column);
            }
            found.Add(best with { Columns = added });
            fit = Refit(basis, fit.Residuals, sample);
        }
        return start with { Curves = found, Basis = [.. basis], Fit = fit };
    }

    /// <summary>If the mean depends on one of these, the residuals grow towards both its ends.</summary>
    private static IEnumerable<ModelColumn> VarianceColumnsOutsideMean(Design design)
    {
        if (design.Formula.VarianceTerms is null || !design.HasVariancePredictors) return [];
        return design.VarianceColumns.Where(z => z.Term is { } term && !design.Formula.Terms.Contains(term));
    }

    private static StudentFit Refit(List<double[]> basis, double[] residuals, Sample sample)
    {
        double[] start = [.. residuals];
        Orthonormal.Residualize(basis, start);
        return StudentFit.Of([.. basis], start, sample.Resolution, sample.Block.Design.Mean);
    }

    private List<Regressor> NumbersAmong(IEnumerable<ModelColumn> columns) =>
        [.. columns.Where(column => !column.IsIndicator && column.Levels.Count == 0).Select(regressors.Of)];

    /// <summary>Null if no curve is called for.</summary>
    private FoundCurve? FindBest(List<double[]> basis, StudentFit fit, List<FoundCurve> found, Workload workload)
    {
        List<FoundCurve> sure = found.FindAll(curve => curve.IsBeyondDoubt);
        CurveTrial trial = new(regressors, basis, fit, sure.Count > 0 ? mostColumnsIfSure : mostColumns)
        {
            LeastExcess = sure.Count > 0 ? RefiningExcess : LevelExcess,
        };
        int screenedColumns = families.Count > FewRegressors ? CubicColumns : int.MaxValue;
        List<CurveFamily> suspects = [];
        foreach (CurveFamily family in families)
        {
            workload.ThrowIfCancelled();
            bool surelyCurves = sure.Exists(curve => curve.RunsAlong(family.Regressor));
            double trace = trial.Try(family.Screen, screenedColumns);
            if (trace > CurveTrial.Trace || surelyCurves) TryAll(trial, family.Splines.Concat(family.Knees));
            if (trace <= LevelExcess && !found.Exists(curve => curve.Involves(family.Regressor))) continue;
            suspects.Add(family);
            TryAll(trial, interactions.Varying(family.Knees, family.Regressor));
            if (surelyCurves) TryAll(trial, Refinements(family, fit, found));
        }
        TryAll(trial, omissions.Concat(interactions.Pairs));
        if (suspects.Count > 0) TryAll(trial, Surfaces.Among(ofColumns, suspects.FindAll(ofColumns.Contains)));

        if (trial.Best is not { } best) return null;
        bool refines = sure.Exists(curve => curve.Description == best.Description);
        double level = refines ? RefiningLevel : Level * Math.Min(1, (double)FewRegressors / families.Count);
        return best.PValue < level ? best : null;
    }

    /// <summary>For a regressor along which the mean surely curves: a step, and curves that differ by a term.</summary>
    private IEnumerable<Curve> Refinements(CurveFamily family, StudentFit fit, List<FoundCurve> found)
    {
        Curve jump = family.Jump(fit.Bounded());
        IEnumerable<CurveColumn> steps = found.SelectMany(curve => curve.StepsAlong(family.Regressor));
        Curve[] shapes = [.. family.Splines, jump, .. steps.Select(step => new Curve(jump.Description, [step]))];
        return interactions.Varying(shapes, family.Regressor).Prepend(jump);
    }

    private static void TryAll(CurveTrial trial, IEnumerable<Curve> curves)
    {
        foreach (Curve curve in curves) trial.Try(curve);
    }
}
