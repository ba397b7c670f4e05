using System.Globalization;
using HetTest.Core.Methods;
using HetTest.Core.Modelling;
using HetTest.Core.Numerics;

namespace HetTest.Core.Analyses;

/// <summary>Rejection rates for several sizes of a change, and of the design.</summary>
/// <param name="SpreadRatios">With none, the change is the scenario's.</param>
/// <param name="RowCounts">With none, the design keeps its rows.</param>
internal sealed record PowerTable(IReadOnlyList<double> SpreadRatios, IReadOnlyList<int> RowCounts)
{
    private const double Enough = 0.8;

    /// <summary>The least of a table's row counts at which a ratio is found in 80% of samples.</summary>
    public static int? FewestRows(IReadOnlyList<RateOutcome> table, double? ratio) => table
        .Where(cell => cell.AskedRatio == ratio && cell.Rate >= Enough)
        .Min(cell => (int?)cell.Rows.Count);

    /// <summary>A line for each ratio, and a column for each row count.</summary>
    public static IEnumerable<string> Lines(IReadOnlyList<RateOutcome> table)
    {
        CultureInfo culture = CultureInfo.CurrentCulture;
        int[] counts = [.. table.Select(cell => cell.Rows.Count).Distinct()];
        string Line(string first, IEnumerable<string> cells, string last) =>
            $"{first,11}{string.Concat(cells.Select(cell => $"{cell,11}"))}   {last}";

        yield return Line("SpreadRatio", counts.Select(count => $"{count} rows"), "First with 80%");
        foreach (IGrouping<double?, RateOutcome> line in table.GroupBy(cell => cell.AskedRatio))
        {
            string Rate(int count) => $"{line.FirstOrDefault(cell => cell.Rows.Count == count)?.Rate:0%}";
            string fewest = FewestRows(table, line.Key) is { } rows ? $"{rows} rows" : "none of these";
            yield return Line(line.First().SpreadRatio.ToString("G3", culture), counts.Select(Rate), fewest);
        }
    }

    /// <summary>So many of a design's rows: all of them as often as they fit, and the rest from all over it.</summary>
    public static Frame Resized(Design design, int count)
    {
        IOrderedEnumerable<int> rows = Enumerable.Range(0, design.N).OrderBy(_ => 0);
        IEnumerable<ModelColumn> keys = design.HasVariancePredictors ? design.VarianceColumns : [];
        foreach (double[] values in keys.Concat(design.MeanColumns).Select(column => column.Values()))
        {
            rows = rows.ThenBy(row => values[row]);
        }
        int[] sorted = [.. rows];
        int rest = count % design.N;
        IEnumerable<int> repeated = Enumerable.Range(0, count - rest).Select(i => i % design.N);
        IEnumerable<int> picked = Sorting.Scattered(design.N, rest).Select(place => sorted[place]);
        return design.Frame.Part([.. repeated.Concat(picked).OrderBy(row => row)]);
    }

    public GroupResults<RateOutcome>[] Run(
        ModelData data,
        TestPlan plan,
        Scenario scenario,
        IReadOnlyList<double> levels,
        Workload workload) =>
        Groups.Analyse<RateOutcome>(data, workload, (frame, results, share) =>
        {
            Design whole = plan.DesignFor(frame);
            List<Scenario> scenarios = [.. SpreadRatios.Distinct().Select(ratio => scenario.WithRatio(ratio, whole))];
            GroupResults<RateOutcome> cells = new(frame.Group) { Log = results.Log };
            foreach (int count in RowCounts.Distinct().DefaultIfEmpty(whole.N))
            {
                try
                {
                    Design design = count == whole.N ? whole : plan.DesignFor(Resized(whole, count));
                    foreach (Scenario each in scenarios.DefaultIfEmpty(scenario))
                    {
                        new RejectionRateAnalysis(plan, each, levels).Measure(design, cells, share);
                    }
                }
                catch (HetTestException error) when (RowCounts.Count > 0)
                {
                    cells.Fail(new(error.Id, $"With -RowCount {count}: {error.Message}"));
                }
            }
            Collect(cells, results);
        });

    /// <summary>Gives each method and level a table, and lists its outcomes line by line.</summary>
    private static void Collect(GroupResults<RateOutcome> cells, GroupResults<RateOutcome> results)
    {
        foreach (var same in cells.Errors.GroupBy(error => error.Message)) results.Fail(same.First());
        foreach (var ofTest in cells.Results.GroupBy(cell => (cell.Method, cell.Alpha)))
        {
            RateOutcome[] table = [.. ofTest.GroupBy(cell => cell.AskedRatio).SelectMany(line => line)];
            foreach (RateOutcome cell in table) results.Add(cell with { Table = table });
        }
    }
}
