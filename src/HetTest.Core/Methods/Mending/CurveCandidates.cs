using HetTest.Core.Modelling;

namespace HetTest.Core.Methods.Mending;

/// <summary>The curves that a design's mean may lack, and which of them a round of the search tries.</summary>
internal sealed class CurveCandidates
{
    // With more regressors than this, each is screened by a cubic alone, and the level is shared among them.
    private const int FewRegressors = 8;
    private const int CubicColumns = 3;

    private readonly Interactions interactions;
    private readonly List<CurveFamily> ofColumns;
    private readonly List<CurveFamily> families;
    private readonly List<Curve> omissions;

    public CurveCandidates(Regressors regressors)
    {
        List<Regressor> NumbersAmong(IEnumerable<ModelColumn> columns) =>
            [.. columns.Where(column => !column.IsIndicator && column.Levels.Count == 0).Select(regressors.Of)];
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
    }

    /// <summary>The part of the search's level that any one regressor gets.</summary>
    public double ShareOfLevel => Math.Min(1, (double)FewRegressors / families.Count);

    /// <summary>Tries the curves in one regressor, and the plain interactions.</summary>
    /// <returns>The suspects: the families that show a sign of a curve, or are part of one that was found.</returns>
    public List<CurveFamily> TrySimple(CurveTrial trial)
    {
        int screenedColumns = families.Count > FewRegressors ? CubicColumns : int.MaxValue;
        List<CurveFamily> suspects = [];
        foreach (CurveFamily family in families)
        {
            bool surelyCurves = SurelyCurves(family, trial);
            double excess = trial.Try(family.Screen, screenedColumns);
            if (excess > CurveTrial.Trace || surelyCurves) trial.TryAll(family.Splines.Concat(family.Knees));
            if (surelyCurves) trial.Try(family.Jump(trial.Bounded));
            bool isInvolved = trial.Found.Any(curve => curve.Involves(family.Regressor));
            if (excess > CurveTrial.Sign || isInvolved) suspects.Add(family);
        }
        trial.TryAll(omissions.Concat(interactions.Pairs));
        return suspects;
    }

    /// <summary>Tries the suspects' curves that differ by another term, and their surfaces.</summary>
    public void TryCrossed(CurveTrial trial, List<CurveFamily> suspects)
    {
        foreach (CurveFamily family in suspects)
        {
            IEnumerable<Curve> closer = SurelyCurves(family, trial) ? SplinesAndSteps(family, trial) : [];
            trial.TryAll(interactions.Varying(family.Knees.Concat(closer), family.Regressor));
        }
        trial.TryAll(Surfaces.Among(ofColumns, suspects.FindAll(ofColumns.Contains)));
    }

    private static bool SurelyCurves(CurveFamily family, CurveTrial trial) =>
        trial.Found.Any(curve => curve.IsBeyondDoubt && curve.RunsAlong(family.Regressor));

    private static IEnumerable<Curve> SplinesAndSteps(CurveFamily family, CurveTrial trial)
    {
        Curve jump = family.Jump(trial.Bounded);
        IEnumerable<CurveColumn> steps = trial.Found.SelectMany(curve => curve.StepsAlong(family.Regressor));
        return [.. family.Splines, jump, .. steps.Select(step => new Curve(jump.Description, [step]))];
    }

    /// <summary>If the mean depends on one of these, the residuals grow towards both its ends.</summary>
    private static IEnumerable<ModelColumn> VarianceColumnsOutsideMean(Design design)
    {
        if (design.Formula.VarianceTerms is null || !design.HasVariancePredictors) return [];
        return design.VarianceColumns.Where(z => z.Term is { } term && !design.Formula.Terms.Contains(term));
    }
}
