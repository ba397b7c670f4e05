using HetTest.Core.Analyses;
using HetTest.Core.Analyses.FoundModels;
using HetTest.Core.Analyses.Reports;
using HetTest.Core.Diagnostics.Spreads;
using HetTest.Core.Modelling;
using HetTest.Core.Modelling.Formulas;

namespace HetTest.Core.Reporting.Plots;

/// <summary>Which plots a group gets. Those that show what changed come first.</summary>
internal sealed class GroupPlots
{
    private const int MostRatios = 8;
    private const int LongestName = 19;

    private readonly List<Func<Plot?>> plots = [];

    public GroupPlots(GroupDetail detail)
    {
        if (detail.Fit is { } fit) AddData(detail, fit);
        if (detail.Spread is not { Effects.Count: > 0 } spread) return;
        int place = detail.Group.IsUneven ? Math.Min(plots.Count, detail.Group.Steps.Any() ? 2 : 1) : plots.Count;
        plots.Insert(place, () => Ratios(spread.Effects));
    }

    public int Count => plots.Count;

    public IEnumerable<Plot> First(int limit) => plots.Take(limit).Select(make => make()).OfType<Plot>();

    private static Plot Ratios(IReadOnlyList<SpreadChange> all)
    {
        static string Short(object place) => Html.Short(SpreadChange.Written(place), LongestName);
        static Tick[] Lines(SpreadChange effect, int place) =>
        [
            new(place - 0.28, $"{Short(effect.Term.Name)}: {Short(effect.From)} → {Short(effect.To)}"),
            new(place, Change.Times(effect.Ratio)),
        ];

        List<SpreadChange> shown = [.. all.OrderBy(effect => effect.Ratio.PValue).Take(MostRatios)];
        List<Interval> ratios = [.. shown.Select(effect => effect.Ratio).Select(
            (ratio, place) => new Interval(place + 0.3, ratio.Value, ratio.Lower, ratio.Upper))];
        double[] ends = [0.8, 1.25, .. ratios.SelectMany(each => new[] { each.Center, each.Lower, each.Upper })];
        ends = Array.FindAll(ends, end => end is > 1 / SpreadEstimate.Boundless and < SpreadEstimate.Boundless);
        string some = all.Count > shown.Count
            ? $" These are the {shown.Count} clearest of {all.Count}, so some may be chance."
            : "";
        string caption = "How many times as large the spread becomes, with the other terms held. " +
            $"A bar that crosses 1 is no clear change.{some}";
        LogScale scale = new("Ratio of spreads", ends.Min(), ends.Max());
        return new(caption, new LevelScale("", shown.Count, []), scale)
        {
            Intervals = ratios,
            Rules = [new(1, "")],
            Lines = [.. shown.SelectMany(Lines)],
        };
    }

    private void AddData(GroupDetail detail, FitOutcome fit)
    {
        Frame frame = detail.Group.Frame;
        Profiles typical = new(fit.Model, frame);
        ModelSpecification model = fit.Model.Specification;
        Variable? order = frame.Data.Model.OrderBy;
        Plot? Along(RowValues subject, bool isTime) =>
            new DataPlot(fit, frame, subject, new(fit, frame, typical, subject)).Make(isTime);
        RowValues ValuesOf(string column) => model.Labels.Contains(column)
            ? RowValues.OfCategory(frame.Labelled(column))
            : RowValues.OfNumber(frame, column);

        // The columns with which the spread changes most clearly come first.
        double Evidence(string column) => (detail.Spread?.Effects ?? [])
            .Where(effect => effect.Term.Name.Contains(column))
            .Select(effect => effect.AdjustedPValue)
            .Append(1)
            .Min();
        foreach (string column in HeldFit.ColumnsOf(model).Except(order?.Columns ?? []).OrderBy(Evidence))
        {
            plots.Add(() => Along(ValuesOf(column), isTime: false));
        }
        if (order is null) return;
        int place = fit.Search!.Steps.Count > 0 ? 0 : Math.Min(1, plots.Count);
        plots.Insert(place, () => Along(RowValues.OfOrder(frame), isTime: true));
    }
}
