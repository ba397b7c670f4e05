using HetTest.Core.Diagnostics;
using HetTest.Core.Fitting;
using HetTest.Core.Modelling;

namespace HetTest.Core.Analyses;

/// <summary>
/// What in the data can mislead a fit or a test of its coefficients: the caveats of a test of constant variance, each
/// with the remedy that suits this fit. Those that spoil its standard errors outright are warnings.
/// </summary>
internal sealed class InferenceChecks
{
    // With more, skew and heavy tails average out of a coefficient.
    private const int FewRows = 200;

    private readonly FitOptions options;
    private readonly Diagnosis diagnosis;
    private readonly List<Notice> warnings = [];
    private readonly List<Notice> notes = [];

    public InferenceChecks(Design design, FitOptions options, Workload workload)
    {
        this.options = options;
        diagnosis = Diagnosis.Of(design, workload);
        Caveats = [.. diagnosis.Caveats.Where(caveat => caveat is not SerialCorrelation || !options.AllowsCorrelation)];
        foreach (Caveat caveat in Caveats)
        {
            List<Notice> place = caveat is SerialCorrelation ? warnings : notes;
            place.Add(new AdvisedCaveat(caveat.Cause, RemedyFor(caveat)));
        }
        if (VarianceChanges && options is { FitsVariances: false, Covariance: Covariance.Classical })
        {
            notes.Add(new Notice(
                "The variance changes, which Classical standard errors do not allow for. Use -Covariance HC3."));
        }
        if (options.Covariance == Covariance.NeweyWest) CheckTimeOrder(design);
    }

    public IReadOnlyList<Caveat> Caveats { get; }

    public IReadOnlyList<int> OutlierRows => diagnosis.OutlierRows;

    public bool VarianceChanges => diagnosis.FindsChange;

    public IReadOnlyList<Notice> Warnings => warnings;

    public IReadOnlyList<Notice> Notes => notes;

    private string ForTails => HeavyTails.LogarithmMayHelp(diagnosis.Design.Frame)
        ? "Try -Estimator Robust, or the logarithm of the response."
        : "Try -Estimator Robust.";

    private static string RemedyFor(SerialCorrelation correlation)
    {
        const string Problem = "The p-values and intervals do not allow for that.";
        const string Batches = "If rows come in batches, name them with -Cluster.";
        return correlation switch
        {
            { Order: null } =>
                $"{Problem} If the rows are a series in time, use -Covariance NeweyWest, with -OrderBy. {Batches}",
            { IsOrderGiven: false, Order: { } time } =>
                $"{Problem} Use -Covariance NeweyWest -OrderBy {CodeText.Argument(time)}.",
            _ => $"{Problem} Use -Covariance NeweyWest. {Batches}",
        };
    }

    private static bool IsRowOrder(int[] rows) =>
        rows.SequenceEqual(Enumerable.Range(0, rows.Length))
        || rows.SequenceEqual(Enumerable.Range(0, rows.Length).Reverse());

    private string RemedyFor(Caveat caveat) => caveat switch
    {
        SerialCorrelation correlation => RemedyFor(correlation),
        HeavyTails when options.Estimator == Estimator.Robust => "",
        HeavyTails when options.FitsVariances =>
            $"The variance coefficients are then less certain than they seem. {ForTails}",
        HeavyTails when diagnosis.Design.N < FewRows => $"On few rows the p-values are then rough. {ForTails}",
        HeavyTails => ForTails,
        Outliers when options.Estimator != Estimator.Robust => $"{caveat.Remedy} -Estimator Robust resists outliers.",
        _ => caveat.Remedy,
    };

    /// <summary>Newey and West's estimate is only as good as its idea of which rows are neighbours.</summary>
    private void CheckTimeOrder(Design design)
    {
        double[]? times = design.Frame.OrderValues();
        if (times is null && diagnosis.Order is { } likely && !IsRowOrder(likely.Rows))
        {
            warnings.Add(new Notice(
                $"NeweyWest takes the rows in the order given, which is not that of {Wording.Quote(likely.Name)}. " +
                $"If that is the time, add -OrderBy {CodeText.Argument(likely.Name)}."));
        }
        if (times is not null && times.Distinct().Count() < times.Length)
        {
            warnings.Add(new Notice(
                "-OrderBy has ties, and NeweyWest takes tied rows in the order given. " +
                "If they belong to several series, use -GroupBy or -Cluster."));
        }
        if (design.Frame.DroppedCount > 0)
        {
            notes.Add(new Notice("NeweyWest takes the rows on either side of a dropped one for neighbours."));
        }
    }

    private sealed record AdvisedCaveat(string Problem, string Advice) : Caveat
    {
        public override string Cause => Problem;

        public override string Remedy => Advice;
    }
}
