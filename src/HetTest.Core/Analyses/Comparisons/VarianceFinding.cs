using HetTest.Core.Calibration;
using HetTest.Core.Diagnostics;
using HetTest.Core.Methods;
using HetTest.Core.Modelling;
using HetTest.Core.Modelling.Formulas;
using HetTest.Core.Sampling;

namespace HetTest.Core.Analyses.Comparisons;

/// <summary>Puts a ranking of variance models into words.</summary>
internal static class VarianceFinding
{
    // Among several candidates, one often beats constant variance by 2 through chance alone, and seldom by this.
    private const double ClearlyWorse = 4;
    private const double AboutAsGood = 2;
    private const double RobustLevel = 0.05;

    public static string Describe(VarianceRanking ranking, Design design, Workload workload)
    {
        RankedModel best = ranking.Models[0];
        string name = best.Candidate.Description;
        if (ranking.Models.Count == 1) return "Only constant variance could be fitted, so nothing is compared.";
        if (best.Candidate.IsConstant) return "No model of a changing variance does better than constant variance.";
        if (ranking.DifferenceOf(ranking.Models.First(model => model.Candidate.IsConstant)) < ClearlyWorse)
        {
            return $"Constant variance does nearly as well as the best model, {name}.";
        }

        int rivalCount = ranking.Models.Skip(1).Count(model => ranking.DifferenceOf(model) < AboutAsGood);
        string rivals = rivalCount switch
        {
            0 => "",
            1 => $", and {ranking.Models[1].Candidate.Description} does about as well",
            _ => $", and {rivalCount} others do about as well",
        };
        return IsConfirmed(best.Candidate.ApplyTo(design), workload)
            ? $"The variance changes. {name} describes it best{rivals}."
            : $"{name} fits best{rivals}. But a test that outliers cannot mislead does not confirm that the " +
                "variance changes: a few rows may have decided this ranking.";
    }

    /// <summary>Names the candidates that could not be fitted, by their reason.</summary>
    public static IEnumerable<Notice> NoteUnfitted(VarianceRanking ranking) => ranking.Unfitted
        .GroupBy(model => Reason(model.Error), model => model.Candidate.Description)
        .Select(alike => new Notice($"Could not fit {Wording.List(alike, name => name, 6)}: {alike.Key}."));

    /// <summary>One typo can put any model first, even one whose spread runs the wrong way.</summary>
    public static IEnumerable<Notice> NoteOutliers(Design design, Workload workload)
    {
        try
        {
            IReadOnlyList<int> rows = Diagnosis.Of(design, workload).OutlierRows;
            return rows.Count == 0 ? [] : [new Outliers(rows), new Notice("One typo can decide this ranking.")];
        }
        catch (HetTestException)
        {
            // The candidates that meet the same fault are named with it.
            return [];
        }
    }

    /// <summary>The likelihood takes one wild row for a changing variance, and the robust test does not.</summary>
    private static bool IsConfirmed(Design design, Workload workload)
    {
        try
        {
            RobustScore test = new(design);
            double statistic = test.Evaluate(new SampleBlock(design, workload).Samples[0]);
            return double.IsFinite(statistic) && Calibrator.PValue(test.Null!, statistic) <= RobustLevel;
        }
        catch (HetTestException)
        {
            // Too few rows for the test.
            return false;
        }
    }

    /// <summary>The error's own remedy is left out: trying the other candidates is the remedy.</summary>
    private static string Reason(HetTestException error) => error.Id switch
    {
        ErrorId.NonPositiveVariancePredictor => "it needs values above zero",
        ErrorId.NoMaximum => "the likelihood has no maximum",
        ErrorId.TooFewRows => "there are too few rows",
        ErrorId.ConstantPredictor => "a term is constant",
        ErrorId.CollinearPredictors => "the terms are collinear",
        _ => error.Message.TrimEnd('.'),
    };
}
