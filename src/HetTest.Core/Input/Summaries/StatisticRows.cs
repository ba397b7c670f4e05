using HetTest.Core.Input.Cells;
using MathNet.Numerics.Statistics;

namespace HetTest.Core.Input.Summaries;

/// <param name="Words">Those that name it, in small letters.</param>
/// <param name="Values">By each of its usual definitions.</param>
internal sealed record Statistic(string Words, Func<double[], double[]> Values)
{
    public static readonly Statistic Mean = new(
        "mean means average averages avg ave av arithmetic xbar x\u0304 mittelwert mittel mw durchschnitt moyenne " +
        "promedio media média gemiddelde medel medelvärde gennemsnit keskiarvo średnia průměr átlag ortalama " +
        "среднее 平均 平均值 平均値 평균",
        x => [x.Mean()]);

    public static readonly Statistic Count = new("count anzahl", x => [x.Length]);

    public static readonly Statistic[] All =
    [
        Mean,
        new("median médiane mediana mediaan медиана 中央値 中位数", x => [x.Median()]),
        new(
            "sd std stdev stddev stdevp stddevp dev deviation σ standardabweichung stabw écart desviación desvio " +
            "標準偏差 标准差",
            Deviations),
        new("var varp variance varianz", x => [x.Variance(), x.PopulationVariance()]),
        new("se sem std stderr err standardfehler", x => [.. Deviations(x).Select(s => s / Math.Sqrt(x.Length))]),
        new("rsd cv vk variation", x => [.. Deviations(x).SelectMany(s => new[] { s / x.Mean(), 100 * s / x.Mean() })]),
        new("min minimum mínimo минимум 最小 最小值 最小値", x => [x.Min()]),
        new("max maximum máximo максимум 最大 最大值 最大値", x => [x.Max()]),
        new("range spannweite", x => [x.Max() - x.Min()]),
        Count,
        new("geomean geometric", x => [x.GeometricMean()]),
        new("quartile iqr", x => [Quartile(x, 1), Quartile(x, 3), Quartile(x, 3) - Quartile(x, 1)]),
        new("skewness skew kurtosis ci confidence", _ => []),
    ];

    private static double[] Deviations(double[] x) => [x.StandardDeviation(), x.PopulationStandardDeviation()];

    private static double Quartile(double[] x, int k) => x.QuantileCustom(k / 4.0, QuantileDefinition.Excel);
}

/// <summary>
/// Finds the rows that hold the mean, the standard deviation or the like of the rows above them, as rounded. A row must
/// be labelled so, or stand beside one that is; and the less telling its label and place, the closer it must agree.
/// </summary>
/// <param name="columns">The numbers of the analysis.</param>
/// <param name="categories">Rows under the table may sum up one level each.</param>
/// <param name="found">The rows that are known to be summaries. More are added.</param>
/// <param name="isUpwards">Whether to read the table from its end, for summaries that stand above their rows.</param>
internal sealed class StatisticRows(
    IReadOnlyList<Column> columns, IReadOnlyList<Column> categories, HashSet<int> found, bool isUpwards)
{
    /// <summary>How far a run of summaries may reach.</summary>
    public const int Reach = 12;

    // The chances of agreement that are enough where a summary is expected, and anywhere.
    private const double Telling = 1e-2;
    private const double Decisive = 1e-4;

    /// <summary>After so many, a label such as SD is taken for a level, and is checked no more.</summary>
    private const int MostMisses = 10;

    private readonly int count = columns[0].Count;
    private readonly HashSet<int> rejected = [];
    private readonly Dictionary<string, Statistic[]> statisticsByText = [];
    private Dictionary<int, RowLabel> labelAt = [];

    public void Confirm(IEnumerable<RowLabel> labels)
    {
        labelAt = labels.ToDictionary(label => RowAt(label.Row));
        Scan();

        // A row that agreed by chance was missing from the rows that later ones sum up.
        if (rejected.Count > 0) Scan();
    }

    /// <summary>Among the last rows, one that holds the means of all above it, whatever its label; else null.</summary>
    public int? UnlabelledMean()
    {
        // Nearly every table ends here, for one pass over one column.
        (double sum, int size) = (0, 0);
        for (int row = 0; row < count; row++)
        {
            double value = columns[0].ValueAt(row);
            if (!double.IsFinite(value)) continue;
            bool isNear = row >= count - Reach / 2 && Math.Abs(value - sum / size) <= Block.StepOf(value);
            if (isNear && ChanceOf(row, [Statistic.Mean], BlocksOf(0, row)) < Decisive) return row;
            (sum, size) = (sum + value, size + 1);
        }
        return null;
    }

    /// <summary>Turns a place in the order of reading into its row, and back.</summary>
    private int RowAt(int place) => isUpwards ? count - 1 - place : place;

    private Statistic[] StatisticsAt(int place)
    {
        if (!labelAt.TryGetValue(place, out RowLabel? label)) return [];
        if (!statisticsByText.ContainsKey(label.Text)) statisticsByText[label.Text] = SummaryLabels.StatisticsOf(label);
        return statisticsByText[label.Text];
    }

    private void Scan()
    {
        HashSet<int> certain = [.. found];
        Dictionary<Statistic, int> misses = Statistic.All.ToDictionary(statistic => statistic, _ => 0);
        List<Run> runs = [];
        int start = 0;
        foreach (int place in labelAt.Keys.OrderBy(place => place))
        {
            if (found.Contains(RowAt(place))) start = Math.Max(start, place + 1);
            if (place < start || StatisticsAt(place) is not [var first, ..] named) continue;
            if (misses[first] <= MostMisses && !rejected.Contains(place) && Try(place, named, start) is { } run)
            {
                runs.Add(run);
                start = run.Last + 1;
            }
            else
            {
                misses[first]++;
            }
        }
        foreach (IGrouping<Statistic, Run> namesakes in runs.GroupBy(run => run.Statistic))
        {
            // A label that nearly always holds is judged on all its rows together.
            bool holds = namesakes.Count() >= 3 * misses[namesakes.Key];
            double chance = namesakes.Aggregate(1.0, (product, run) => product * run.Chance);

            // Max and SD name people and places too, so within the table only Mean is expected.
            bool isExpected = namesakes.Any(run => run.IsPlain && (run.EndsTable || run.Statistic == Statistic.Mean));
            bool isAloneAtEnd = namesakes.ToList() is [{ IsPlain: true, EndsTable: true }];
            bool allCount = holds && (isAloneAtEnd || chance < (isExpected ? Telling : Decisive));
            foreach (Run run in namesakes)
            {
                bool counts = allCount || run.Chance < (run.EndsTable ? Telling : Decisive);
                if (counts) certain.UnionWith(run.Places.Select(RowAt));
                else rejected.Add(run.Labelled);
            }
        }
        found.IntersectWith(certain);
    }

    /// <param name="start">The first place below the summaries so far.</param>
    private Run? Try(int place, Statistic[] named, int start)
    {
        // Other summaries may stand between the row and those that it sums up.
        bool isLate = place >= count - Reach;
        for (int end = place; end >= Math.Max(start, place - Reach / 2); end--)
        {
            foreach (Block[] blocks in Candidates(start, end, isLate && end == place))
            {
                double chance = ChanceOf(place, named, blocks);
                if (chance >= 1 || !Enumerable.Range(end, place - end).All(p => IsSummary(p, blocks))) continue;
                bool isPlain = labelAt[place].Kind == LabelKind.Statistic && SummaryLabels.IsPlain(labelAt[place]);
                return Extend(new(named[0], place, end, place, chance, isPlain), blocks);
            }
            if (!isLate && !labelAt.ContainsKey(end - 1)) break;
        }
        return null;
    }

    /// <summary>The rows since the last summary; all rows above; those of them that share a level with it.</summary>
    private IEnumerable<Block[]> Candidates(int start, int end, bool triesLevels)
    {
        yield return BlocksOf(start, end);
        if (start > 0) yield return BlocksOf(0, end);
        foreach (Column category in triesLevels ? categories : [])
        {
            yield return BlocksOf(0, end, row => category.CodeAt(row) == category.CodeAt(RowAt(end)));
        }
    }

    /// <summary>Takes in the summaries that follow, and the rows between them, as pandas puts its quartiles.</summary>
    private Run Extend(Run run, Block[] blocks)
    {
        for (int place = run.Last + 1; place < count && place <= run.Last + Reach / 3; place++)
        {
            double chance = ChanceOf(place, StatisticsAt(place), blocks);
            bool follows = place == run.Last + 1 && IsSummary(place, blocks);
            if (chance < Telling || follows) run = run with { Last = place, Chance = run.Chance * chance };
        }
        found.UnionWith(run.Places.Select(RowAt));
        bool IsBlank(int place) => columns.All(column => double.IsNaN(column.ValueAt(RowAt(place))));
        return run with { EndsTable = Enumerable.Range(run.Last + 1, count - run.Last - 1).All(IsBlank) };
    }

    /// <summary>Beside a summary, a plain label is enough, or a count, or close agreement with anything.</summary>
    private bool IsSummary(int place, Block[] blocks) =>
        (labelAt.TryGetValue(place, out RowLabel? label) && SummaryLabels.IsPlain(label))
        || found.Contains(RowAt(place))
        || ChanceOf(place, [Statistic.Count], blocks) < 1
        || ChanceOf(place, Statistic.All, blocks) < Decisive;

    /// <summary>That an observation agrees as well with one of the statistics; 1 if the row does not agree.</summary>
    private double ChanceOf(int place, Statistic[] statistics, Block[] blocks)
    {
        double least = 1;
        int row = RowAt(place);
        foreach (Statistic statistic in statistics)
        {
            double?[] chances = [.. blocks.Select((block, j) => block.Chance(columns[j].ValueAt(row), statistic))];
            double chance = chances.Aggregate(1.0, (product, factor) => product * factor ?? product);

            // A column such as a running number may go on through the summaries.
            if (!chances.Contains(null) || chance < 10 * Decisive) least = Math.Min(least, chance);
        }
        return least;
    }

    private Block[] BlocksOf(int start, int end, Func<int, bool>? takes = null)
    {
        IEnumerable<int> all = Enumerable.Range(start, Math.Max(0, end - start)).Select(RowAt);
        int[] rows = [.. all.Where(row => !found.Contains(row) && takes?.Invoke(row) != false)];
        Block BlockOf(Column column) => new([.. rows.Select(row => column.ValueAt(row)).Where(double.IsFinite)]);
        return [.. columns.Select(BlockOf)];
    }

    /// <summary>Summaries of the same rows, from the first place to the last.</summary>
    private sealed record Run(Statistic Statistic, int Labelled, int First, int Last, double Chance, bool IsPlain)
    {
        public bool EndsTable { get; init; }

        public IEnumerable<int> Places => Enumerable.Range(First, Last - First + 1);
    }

    /// <summary>The numbers of one column that a row may sum up.</summary>
    private sealed class Block(double[] values)
    {
        /// <summary>The place value of a number's last digit. Zeros count as digits up to the third.</summary>
        public static double StepOf(double value)
        {
            double step = Math.Max(1, Math.Pow(10, Math.Floor(Math.Log10(Math.Abs(value))) - 2));
            while (Math.Abs(value - step * Math.Round(value / step)) > 1e-12 * Math.Abs(value)) step /= 10;
            return step;
        }

        /// <summary>That an observation agrees as well: 1 if the cell says nothing, and null if it differs.</summary>
        public double? Chance(double value, Statistic statistic)
        {
            if (!double.IsFinite(value) || (values.Length > 1 && values.All(other => other == value))) return 1;
            if (values.Length < 2) return null;

            // An export rounds each cell and the summary apart.
            double cellStep = values.Take(20).Min(StepOf);
            double slack = StepOf(value) / 2 + (cellStep < 1 ? cellStep / Math.Sqrt(values.Length) : 0);
            bool Agrees(double other) => Math.Abs(other - value) <= slack + 1e-12 * Math.Abs(value);
            if (statistic.Values(values).Where(Agrees).ToArray() is not [_, ..] near) return null;
            double distance = Math.Max(StepOf(value) / 2, near.Min(other => Math.Abs(other - value)));

            // The cell that a minimum or a median comes from is no tie.
            double ties = (values.Count(Agrees) - 1.0) / values.Length;
            double outside = value < values.Min() || value > values.Max() ? 2.0 / (values.Length + 1) : 1;
            return Math.Max(ties, outside * Math.Min(1, distance / values.StandardDeviation()));
        }
    }
}
