using HetTest.Core.Diagnostics;
using HetTest.Core.Methods;
using HetTest.Core.Modelling;

namespace HetTest.Core.Analyses.Reports;

/// <summary>One group's tests, and the one of them that gives its verdict.</summary>
/// <param name="StandIn">Null where that is the test that was meant to.</param>
internal sealed record Decision(Frame Frame, TestOutcome Test, GroupResults<TestOutcome> Tests, StandIn? StandIn)
{
    public bool FindsChange => Test.Judgement.FindsChange;

    /// <summary>For the number of groups. It is Auto's where the test may have been misled.</summary>
    public double AdjustedPValue => Test.Judgement.IsDoubted ? Test.Adjusted.AutoPValue!.Value : Test.Adjusted.PValue;

    /// <summary>What qualifies the verdict.</summary>
    public IEnumerable<Notice> Qualms => Test.AllNotes.Except(Test.Notes).Prepend(StandIn).OfType<Notice>();
}

/// <param name="Reason">The error of the test that was wanted; null if it stands among those of other tests.</param>
internal sealed record StandIn(string Method, string Wanted, string? Reason) : Notice
{
    public override string Text => $"{Method} stands in for {Wanted}, which could not be computed. {Reason}".TrimEnd();
}

/// <summary>
/// Runs one group's tests. One of them decides, lest a report pick the most alarming of many: the default test if it
/// is among the methods, or else the first. Where that one cannot be computed, Auto stands in.
/// </summary>
internal sealed class Decider(Design design, TestPlan plan, double alpha, Workload workload)
{
    private readonly GroupResults<TestOutcome> tests = new(design.Frame.Group);

    private string Wanted =>
        plan.Methods.Any(m => m.Name == Catalogue.Default) ? Catalogue.Default : plan.Methods[0].Name;

    /// <summary>Then the search for steps answers, and it is no fault that the tests have nothing to test.</summary>
    private bool AsksOnlyOfTime =>
        design.Frame.Data.Model.OrderBy is not null && design.VarianceTerms.Count == 0 && !design.UsesFittedValues;

    public void AddTo(GroupResults<Decision> results)
    {
        new HeteroskedasticityAnalysis(design, plan, alpha, workload).AddTo(tests);
        Decision? decision = Decide();

        // The page itself explains an inconclusive verdict.
        IEnumerable<Notice> warnings = tests.Log.Warnings.Where(warning => warning is not InconclusiveVerdict);
        foreach (Notice warning in warnings) results.Log.Warn(warning);
        foreach (string detail in tests.Log.VerboseLines) results.Log.Verbose(detail);
        if (decision is not null) results.Add(decision);
        if (decision?.StandIn is { } standIn) results.Log.Warn(standIn);

        bool isErrorMadeGood = decision?.StandIn?.Reason is not null;
        if (isErrorMadeGood || (decision is null && AsksOnlyOfTime)) return;
        foreach (HetTestException error in tests.Errors) results.Fail(error);
    }

    private Decision? Decide()
    {
        if (ResultOf(Wanted) is { } wanted) return new(design.Frame, wanted, tests, StandIn: null);
        TestOutcome? other = ResultOf(Catalogue.Auto) ?? RunAuto() ?? tests.Results.FirstOrDefault();
        if (other is null) return null;
        string? reason = plan.Methods.Count == 1 ? tests.Errors.First().Message : null;
        return new(design.Frame, other, tests, new(other.Method, Wanted, reason));
    }

    private TestOutcome? ResultOf(string method) => tests.Results.FirstOrDefault(test => test.Method == method);

    /// <summary>Null if it fails too.</summary>
    private TestOutcome? RunAuto()
    {
        TestPlan auto = new([Catalogue.Auto])
        {
            Function = plan.Function,
            PValues = plan.PValues,
            UsesFittedValues = plan.UsesFittedValues,
            ModelCall = plan.ModelCall,
        };
        GroupResults<TestOutcome> attempt = new(design.Frame.Group);
        new HeteroskedasticityAnalysis(design, auto, alpha, workload).AddTo(attempt);
        foreach (TestOutcome result in attempt.Results) tests.Add(result);
        return ResultOf(Catalogue.Auto);
    }
}
