using HetTest.Core.Analyses.Comparisons;
using HetTest.Core.Diagnostics;
using HetTest.Core.Fitting;
using HetTest.Core.Fitting.Sandwiches;
using HetTest.Core.Modelling;

namespace HetTest.Core.Analyses.Reports;

/// <summary>The fits that a report shows of one group. They share the design that its tests used.</summary>
internal sealed class GroupDetail
{
    // Outliers flatten a plot if the other rows scatter by less than this share of what all of them do.
    private const double FlatteningShare = 0.6;

    private readonly List<Notice> notes = [];
    private readonly CommandLine call;
    private readonly Workload workload;

    /// <param name="call">The source and the model, as the user gave them.</param>
    public GroupDetail(Decision decision, Design design, CommandLine call, Workload workload)
        : this(decision, design, call, workload, decision.Test.Judgement.OutlierRows)
    {
    }

    private GroupDetail(
        Decision decision, Design design, CommandLine call, Workload workload, IReadOnlyList<int> outlierRows)
    {
        this.call = call;
        this.workload = workload;
        Decision = decision;
        Design = design;
        Classical = FitAnalysis.Fit(design, new(Estimator.LeastSquares, Covariance.Classical), workload);
        Robust = FitRobust();
        Variance = VarianceChoice.For(decision, design, workload);
        if (!Variance.Candidate.IsConstant)
        {
            Weighted = TryFit(Variance.Design, new(Estimator.Reml, Covariance.Classical), "weighted estimates");
        }
        OutlierIndexes = FindOutliers(outlierRows);
        WithoutOutliers = OutlierIndexes.Count > 0 ? FitOtherRows() : null;
    }

    public Decision Decision { get; }

    public Design Design { get; }

    public FitOutcome Classical { get; }

    /// <summary>Null if it could not be computed.</summary>
    public FitOutcome? Robust { get; }

    public VarianceChoice Variance { get; }

    /// <summary>Null where the variance is taken for constant, or its model could not be fitted.</summary>
    public FitOutcome? Weighted { get; }

    /// <summary>The fit that the plots show.</summary>
    public FitOutcome Best => Weighted ?? Classical;

    /// <summary>On the coefficients.</summary>
    public IReadOnlyList<Notice> Notes => notes;

    /// <summary>The places of the outliers among the group's rows, worst first.</summary>
    public IReadOnlyList<int> OutlierIndexes { get; }

    /// <summary>The same of the other rows, where the outliers would flatten the plots.</summary>
    public GroupDetail? WithoutOutliers { get; }

    public SerialCorrelation? Correlation =>
        Decision.Test.Judgement.Caveats.OfType<SerialCorrelation>().FirstOrDefault();

    /// <summary>Whether something that is no noise will have been fitted as variance.</summary>
    public bool IsVarianceDistorted =>
        Weighted is not null
        && (OutlierIndexes.Count > 0 || Decision.Test.Judgement.Caveats.OfType<CurvedMean>().Any());

    /// <summary>The call that gives <see cref="Weighted"/>; null without it.</summary>
    public string? FitCall =>
        Weighted is null ? null : ForThisGroup(FitCommand.For(Variance.Candidate, Design.Frame.Data, call));

    /// <summary>The call that compares the models of the variance; null where the report has done so.</summary>
    public string? ComparisonCall => Variance.Ranking is null
        ? ForThisGroup(call.For("Compare-VarianceModel").Without("VarianceFunction", "VarianceExponent"))
        : null;

    /// <summary>Whether a coefficient rests on one row, and so has no honest robust standard error.</summary>
    public bool RestsOnOneRow(string term) =>
        Robust is not null && Robust.Warnings.OfType<RestsOnOne>().Any(lone => lone.Names.Contains(term));

    private string ForThisGroup(CommandLine command) =>
        FitCommand.ForGroup(command, Design.Frame.Group, othersFail: Design.Frame.Data.Frames.Count > 1);

    private FitOutcome? FitRobust()
    {
        Covariance covariance = RobustCovariance();
        FitOutcome? fit = TryFit(Design, new(Estimator.LeastSquares, covariance), "robust standard errors");
        foreach (RestsOnOne lone in fit?.Warnings.OfType<RestsOnOne>() ?? [])
        {
            string others = covariance == Covariance.HC1 ? " HC3 is then undefined, so the others are HC1." : "";
            notes.Add(new Notice($"Some robust standard errors are left out: {lone.Cause}.{others} {lone.Remedy}"));
        }
        if (Correlation is not null)
        {
            string holding = covariance == Covariance.NeweyWest ? "Only the robust column" : "No column here";
            notes.Add(new Notice($"{holding} allows for the correlation of the errors."));
        }
        return fit;
    }

    private Covariance RobustCovariance()
    {
        if (Correlation is { IsOrderGiven: true }) return Covariance.NeweyWest;
        return Design.Leverage.Max() < Design.LeverageOne ? Covariance.HC3 : Covariance.HC1;
    }

    private FitOutcome? TryFit(Design design, FitOptions options, string product)
    {
        try
        {
            return FitAnalysis.Fit(design, options, workload);
        }
        catch (HetTestException error)
        {
            notes.Add(new Notice($"There are no {product}. {error.Message}"));
            return null;
        }
    }

    private GroupDetail? FitOtherRows()
    {
        static double Scatter(Design rows) => rows.LeastSquares.Unit * Math.Sqrt(rows.LeastSquares.SumOfSquares);
        Frame others = Design.Frame.Part([.. Enumerable.Range(0, Design.N).Except(OutlierIndexes)]);
        try
        {
            Design design = new(others, Design.Function, spareRows: 2, Design.UsesFittedValues, workload);
            bool wouldFlatten = Scatter(design) < FlatteningShare * Scatter(Design);
            return wouldFlatten ? new(Decision, design, call, workload, outlierRows: []) : null;
        }
        catch (HetTestException)
        {
            // The other rows are too few, or fit exactly.
            return null;
        }
    }

    /// <summary>Under -Stack a source row holds several values, and the farthest of them is the outlier.</summary>
    private List<int> FindOutliers(IReadOnlyList<int> sourceRows)
    {
        if (sourceRows.Count == 0) return [];
        HashSet<int> wanted = [.. sourceRows];
        RowEstimates rows = Best.Observations;
        ILookup<int, int> places = Enumerable.Range(0, Design.N)
            .Where(index => wanted.Contains(rows.SourceRows[index]))
            .ToLookup(index => rows.SourceRows[index]);
        int Farthest(int row) => places[row].OrderByDescending(index => Math.Abs(rows.Standardized[index])).First();
        return [.. sourceRows.Select(Farthest)];
    }
}
