using System.Globalization;
using HetTest.Core.Input.Cells;
using HetTest.Core.Modelling;
using HetTest.Core.Search.Models;

namespace HetTest.Core.Analyses.FoundModels;

/// <summary>Puts into words how a found model's mean and spread change with one column.</summary>
internal sealed class ColumnFinding
{
    // A rise or a fall is told of if it exceeds two standard errors, and this share of the whole range.
    private const double LeastSwing = 0.1;

    private readonly string column;
    private readonly Scale scale;
    private readonly bool isCategory;
    private readonly List<(double X, string Label, ProfilePoint Fit)> points = [];

    public ColumnFinding(Profiles profiles, string column, Scale scale)
    {
        this.column = column;
        this.scale = scale;
        ModelSpecification model = profiles.Specification;
        isCategory = model.Labels.Contains(column);
        void Add(double x, string label, NewRow row)
        {
            if (profiles.At(row) is { } point) points.Add((x, label, point));
        }

        if (isCategory)
        {
            IEnumerable<string> levels = model.Stored.Categories.FirstOrDefault(each => each.Name == column)?.Levels
                ?? model.Variables.SelectMany(variable => variable.LevelTests).Where(test => test.Column == column)
                    .Select(test => test.Level).Append(profiles.TypicalLabel(column)).Distinct();
            foreach (string level in levels) Add(0, Wording.Quote(level), profiles.Row(column, level));
            return;
        }

        double[] grid = profiles.Grid(column);
        ValueKind kind = model.Numbers[model.PlaceOfNumber(column)].Format.Kind;
        isCategory = kind == ValueKind.Boolean;
        foreach (double x in grid) Add(x, Label(x, kind, grid[^1] - grid[0]), profiles.Row(column, x));
    }

    private string Name => Wording.Printable(column);

    /// <summary>Three digits, or as many more as it takes to tell values apart that differ by the range.</summary>
    public static string Rounded(double value, double range = double.PositiveInfinity)
    {
        double size = Math.Abs(value);
        if (size == 0 || !double.IsFinite(size)) return Wording.Number(value);

        int extra = range > 0 && range < size ? (int)Math.Log10(size / range) : 0;
        double rounded = double.Parse(value.ToString($"G{Math.Min(15, 3 + extra)}", Invariant), Invariant);
        return rounded.ToString(size is > 1e-4 and < 1e15 ? "#,0.##############" : "G15", Invariant);
    }

    public static string Label(double x, ValueKind kind, double range) => kind switch
    {
        ValueKind.Date => Days.ToDate(x).ToString(range < 5 ? "yyyy-MM-dd HH:mm" : "yyyy-MM-dd", Invariant),
        ValueKind.Boolean => x == 0 ? "false" : "true",
        _ => x == Math.Round(x) && Math.Abs(x) < 10_000 ? Wording.Number(x) : Rounded(x, range),
    };

    public static string Times(double ratio) =>
        ratio is > 0.01 and < 9.95 ? ratio.ToString(ratio < 1 ? "0.00" : "0.0", Invariant) : Rounded(ratio);

    private static CultureInfo Invariant => CultureInfo.InvariantCulture;

    /// <summary>A clause without its subject, the response; null if there is no clear change.</summary>
    public string? OfMean(bool hasJump)
    {
        if (points.Count < 2) return null;

        int[] order = Order(point => point.Mean);
        (int low, int high) = (order[0], order[^1]);
        if (!Differ(low, high, least: 0)) return null;

        double range = Response(high) - Response(low);
        string Value(int place) => Math.Abs(Response(place)) < 1e-12 * range ? "0" : Rounded(Response(place), range);
        string At(int place) => $"{Value(place)} at {points[place].Label}";
        if (isCategory)
        {
            return $"is highest where {Name} is {points[high].Label} ({Value(high)}), " +
                $"and lowest where it is {points[low].Label} ({Value(low)})";
        }

        int last = points.Count - 1;
        string bend = hasJump ? "" : Bend();
        return Turns(LeastSwing * (points[high].Fit.Mean - points[low].Fit.Mean)) switch
        {
            [] => $"{(low < high ? "rises" : "falls")} with {Name}{bend}, from {At(0)} to {At(last)}",
            [var turn] when points[turn].Fit.Mean > points[0].Fit.Mean =>
                $"rises with {Name} to a peak of {Value(turn)} near {points[turn].Label}, and then falls",
            [var turn] => $"falls with {Name} to a low of {Value(turn)} near {points[turn].Label}, and then rises",
            _ => $"rises and falls with {Name}: it is highest near {points[high].Label} ({Value(high)}), " +
                $"and lowest near {points[low].Label} ({Value(low)})",
        };
    }

    /// <summary>A clause without its subject, the spread; null if it does not change.</summary>
    public string? OfSpread()
    {
        if (points.Count < 2) return null;

        int[] order = Order(point => point.Deviation);
        var (low, high) = (points[order[0]], points[order[^1]]);
        double ratio = high.Fit.Deviation / low.Fit.Deviation;
        if (!(ratio >= 1.05)) return null;

        string size = $"{Times(ratio)} times as large";
        if (isCategory) return $"is {size} where {Name} is {high.Label} as where it is {low.Label}";

        double Share(int place) => Math.Log(points[place].Fit.Deviation / low.Fit.Deviation) / Math.Log(ratio);
        double trend = Share(points.Count - 1) - Share(0);
        string course = Math.Abs(trend) < 0.7 ? "changes" : trend > 0 ? "grows" : "shrinks";
        return $"{course} with {Name}: it is {size} at {high.Label} as at {low.Label}";
    }

    private int[] Order(Func<ProfilePoint, double> key) =>
        [.. Enumerable.Range(0, points.Count).OrderBy(place => key(points[place].Fit))];

    private double Response(int place) => scale.Undo(points[place].Fit.Mean);

    private bool Differ(int one, int other, double least)
    {
        double error = points[one].Fit.StandardErrorOfDifference(points[other].Fit);
        return Math.Abs(points[one].Fit.Mean - points[other].Fit.Mean) > Math.Max(least, 2 * error);
    }

    /// <summary>The peaks and troughs that the curve clearly reaches and clearly leaves.</summary>
    private List<int> Turns(double least)
    {
        List<int> turns = [];
        (int extreme, int heading) = (0, 0);
        for (int place = 1; place < points.Count; place++)
        {
            int direction = Math.Sign(points[place].Fit.Mean - points[extreme].Fit.Mean);
            if (direction != heading && !Differ(place, extreme, least)) continue;
            if (direction == -heading) turns.Add(extreme);
            (extreme, heading) = (place, direction);
        }
        return turns;
    }

    /// <summary>From the shares of the whole change that fall in the first and the last third of the range.</summary>
    private string Bend()
    {
        double ShareUpTo(double fraction)
        {
            double x = points[0].X + fraction * (points[^1].X - points[0].X);
            int next = points.FindIndex(point => point.X > x);
            double part = (x - points[next - 1].X) / (points[next].X - points[next - 1].X);
            double y = Response(next - 1) + part * (Response(next) - Response(next - 1));
            return (y - Response(0)) / (Response(points.Count - 1) - Response(0));
        }

        return (First: ShareUpTo(1.0 / 3), Last: 1 - ShareUpTo(2.0 / 3)) switch
        {
            { First: < 0.25, Last: < 0.25 } => " in an S",
            { Last: < 0.2 } => " and levels off",
            var (first, last) when first > 1.4 * last => ", ever more slowly",
            var (first, last) when last > 1.4 * first => ", ever more steeply",
            _ => "",
        };
    }
}
