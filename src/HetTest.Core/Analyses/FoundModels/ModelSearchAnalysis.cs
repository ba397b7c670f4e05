using HetTest.Core.Analyses.Comparisons;
using HetTest.Core.Diagnostics;
using HetTest.Core.Fitting;
using HetTest.Core.Fitting.Robust;
using HetTest.Core.Modelling;
using HetTest.Core.Search.Models;

namespace HetTest.Core.Analyses.FoundModels;

/// <summary>Searches for each group's model, and fits it to all the rows as Get-RegressionFit would.</summary>
internal sealed class ModelSearchAnalysis(VarianceFunction function, SearchParts parts, CommandLine call)
{
    // Less than this changes little, however clear it is.
    private const double LeastCorrelation = 0.2;

    private static readonly Notice AfterSearch = new(
        "The model was chosen on these same rows, so the p-values of its coefficients are too small.");

    public GroupResults<FitOutcome>[] Run(ModelData data, Workload workload)
    {
        GroupResults<FitOutcome>[] groups =
            Groups.Analyse<FitOutcome>(data, workload, (frame, results, share) => results.Add(Find(frame, share)));
        Queue<FitOutcome> adjusted = new(TimeChanges.Adjusted([.. groups.SelectMany(group => group.Results)]));
        foreach (GroupResults<FitOutcome> group in groups) group.Revise(_ => adjusted.Dequeue());
        return groups;
    }

    public FitOutcome Find(Frame frame, Workload workload)
    {
        ModelSearch search = new(RowsOf(frame, workload), parts, workload);
        workload.Begin("Fitting the model that was found", 0);
        for (int place = 0; ; place++)
        {
            Candidate finalist = search.Finalists[place];
            try
            {
                return Outcome(search, finalist, workload);
            }
            catch (HetTestException error) when (finalist != search.Plain && error.Id != ErrorId.PerfectFit)
            {
                // It suits the rows that were searched, but not all: a fitted value may have no logarithm.
            }
        }
    }

    private static IEnumerable<Caveat> Caveats(FitOutcome fit, TimeChanges? changes, Timeline? timeline)
    {
        if (fit.OutlierRows.Count > 0) yield return new Outliers(fit.OutlierRows);
        if (changes?.Correlation > Math.Max(LeastCorrelation, 4 / Math.Sqrt(fit.Rows.Count)))
        {
            yield return new SerialCorrelation(changes.Correlation, timeline!.Time.Name, IsOrderGiven: true);
        }
    }

    private static Notice Advice(SerialCorrelation correlation) => new(
        $"{Wording.Capital(correlation.Cause)}, so rows outside the limits will come in runs. " +
        "For standard errors that hold, add -Covariance NeweyWest to the fit's Command.");

    /// <summary>In a method of its own, so that the user's design can go before the found one is built.</summary>
    private SearchRows RowsOf(Frame frame, Workload workload)
    {
        GivenModel given = new(frame, function);
        Design design = new(frame, new(), spareRows: 1, workload: workload);
        Design plain = design.WithVarianceTerms(given.VarianceTerms).With(function);
        RobustEstimate.RequireRows(plain);
        return new(given, plain, Diagnosis.Of(design, workload).Leads);
    }

    private FitOutcome Outcome(ModelSearch search, Candidate model, Workload workload)
    {
        GivenModel given = search.Rows.Given;
        RobustEstimate estimate = new(given.DesignOf(model, workload), workload);
        Timeline? timeline = search.Timeline is { Time: var time } ? new(given.Frame, time) : null;
        if (timeline is not null && model.Steps.Length > 0 && search.Rows.Count < given.Frame.Count)
        {
            // Steps that a sample has shown get their exact dates from all the rows.
            IEnumerable<Step> dated = model.Steps.Select(step => timeline.Redated(step, estimate.Fit, model.Steps));
            model = model with { Steps = [.. dated.OrderBy(step => step.Time)] };
            estimate = new(given.DesignOf(model, workload), workload);
        }

        bool usesFittedValues = model.FittedSpread is not null;
        FitOptions options = new(Estimator.Robust, Covariance.Classical) { UsesFittedValues = usesFittedValues };
        FitOutcome fit = RobustFitAnalysis.Outcome(estimate, options, workload);
        TimeChanges? changes = timeline is null ? null : new(search, model, fit, timeline);
        FoundStep[] steps = [.. changes?.Measure() ?? []];
        Findings findings = new(search, model, fit, steps);
        List<Caveat> caveats = [.. Caveats(fit, changes, timeline)];
        return fit with
        {
            Response = given.Formula.Response!.Name,
            Rows = fit.Rows with { Formula = estimate.Design.Formula.Text },
            Notes = [.. fit.Notes, .. search.Notes, .. caveats.OfType<SerialCorrelation>().Select(Advice), AfterSearch],
            Caveats = [.. caveats.Select(caveat => caveat.Code)],
            Search = new(model.Scale, findings.Text, Command(estimate.Design, model == search.Plain), steps),
        };
    }

    private string Command(Design design, bool isPlain)
    {
        CommandLine fit = call.For("Get-RegressionFit")
            .Without("Response", "Predictor", "VariancePredictor", "NoIntercept", "Search")
            .With("Formula", design.Formula.Text)
            .With("Estimator", $"{Estimator.Robust}");
        if (design.UsesFittedValues) fit = fit.WithSwitch("FittedValues");
        if (design.Function != function) fit = fit.With("VarianceFunction", $"{design.Function.Kind}");

        // Other groups may not allow a logarithm or a curve of this one's.
        return FitCommand.ForGroup(fit, design.Frame.Group, othersFail: !isPlain);
    }
}
