using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using HetTest.Core.Input.Cells;

namespace HetTest.Core.Input;

/// <summary>Decides which cells of a column of categories or groups are missing, and warns of odd ones.</summary>
internal static class LevelColumns
{
    /// <param name="isOnlyGroup">Then each result names its level, and a warning about spellings is enough.</param>
    public static void Settle(Column column, FormatEvidence evidence, bool isOnlyGroup, Log log)
    {
        string name = Wording.Quote(column.Name);
        foreach (string marker in column.Tally.MissingWords.Where(evidence.UseAsMissing))
        {
            EraseLevels(column, label => label == marker);
            log.Verbose($"Column {name}: {Wording.Quote(marker)} is missing, as it is among the numbers.");
        }
        if (!column.Markers.IsEmpty && column.Format is null)
        {
            EraseLevels(column, label => column.Markers.MatchEitherReading(CellReader.Parse(label.AsSpan())));
        }
        log.Verbose($"Column {name}: categories, with {Wording.Count(column.Labels.Count, "level")}.");

        if (DataChecks.AboutMarkers(column) is { } warning) log.WarnOfData(warning);
        Action<Notice> tell = isOnlyGroup ? log.Warn : log.WarnOfData;
        foreach (Notice notice in DataChecks.AboutSpellings(column)) tell(notice);
    }

    private static void EraseLevels(Column column, Func<string, bool> isMissing)
    {
        HashSet<int> codes = [.. Enumerable.Range(0, column.Labels.Count).Where(i => isMissing(column.Labels[i]))];
        if (codes.Count == 0) return;
        column.Erase([.. Enumerable.Range(0, column.Count).Where(row => codes.Contains(column.CodeAt(row)))]);
    }
}

/// <summary>A level such as NA, which may be North America or may mean that the cell is missing.</summary>
internal sealed record MarkerAsLevel(string Column, IReadOnlyList<string> Markers) : Notice
{
    public override string Text
    {
        get
        {
            string what = Markers.All(marker => marker.StartsWith('#')) ? "the spreadsheet error " : "";
            string code = $"-MissingValue {CodeText.Arguments(Markers)}";
            string meaning = Markers.Count == 1
                ? $"which counts as a level of its own. If it means unknown, add {code}"
                : $"which count as levels of their own. If they mean unknown, add {code}";
            return $"Column {Wording.Quote(Column)} holds {what}{Wording.List(Markers)}, {meaning} to drop those rows.";
        }
    }
}

/// <summary>Warnings about levels that can be read, but probably are not what their owner means.</summary>
internal static class DataChecks
{
    private static readonly string[] ShortMonths = ["MMM-yy", "MMM yy", "yy-MMM", "d-MMM"];

    public static Notice? AboutMarkers(Column column)
    {
        // Sodium and a name: no program writes a missing cell so.
        string[] markers = [.. column.Tally.MissingWords.Intersect(column.Labels).Except(["Na", "Nan"])];
        return markers.Length > 0 ? new MarkerAsLevel(column.Name, markers) : null;
    }

    public static IEnumerable<Notice> AboutSpellings(Column column)
    {
        // Plain ids, which may be very many, have one spelling each.
        if (column.Labels.All(label => label.All(c => char.IsAsciiDigit(c)))) yield break;
        string name = Wording.Quote(column.Name);
        if (column.Labels.FirstOrDefault(label => label.Contains('\uFFFD')) is { } damaged)
        {
            yield return new Notice(
                $"Column {name} holds {Wording.Quote(damaged)}, and levels that differ only in such letters have " +
                $"been merged.{ImportCsvFaults.EncodingHint(damaged)}");
        }
        IEnumerable<IEnumerable<string>> sets = column.Labels.GroupBy(Spelling, StringComparer.OrdinalIgnoreCase);
        if (sets.FirstOrDefault(set => set.Skip(1).Any()) is { } alike)
        {
            yield return new Notice(
                $"Column {name} holds {Wording.List(alike)}, which count as different levels. " +
                "If they mean the same, write them the same way.");
        }
    }

    /// <summary>For a column that was taken for categories without the user's saying so.</summary>
    public static Notice? AboutDates(Column column)
    {
        bool areMonths = column.Labels.All(IsShortMonth);
        if (!areMonths && !column.Labels.All(HasClock)) return null;
        string cause = areMonths ? "may hold a day or a year" : "is no time in a known form";
        return new Notice(
            $"Column {Wording.Quote(column.Name)} is read as categories, because {Wording.Quote(column.Labels[0])} " +
            $"{cause}. For a trend in time, export it with four-digit years, as in 2026-03-01; " +
            $"to keep the categories, add -Categorical {CodeText.Literal(column.Name)}.");
    }

    private static bool HasClock(string label) => label.Contains(':') && Regex.IsMatch(label, @"\d:\d\d:\d\d");

    private static bool IsShortMonth(string label) =>
        DateTime.TryParseExact(label, ShortMonths, CultureInfo.InvariantCulture, DateTimeStyles.None, out _);

    /// <summary>Without the width of its letters, its spaces, a final full stop or a decimal zero.</summary>
    private static string Spelling(string label)
    {
        string tight = CellReader.Normalize(label, NormalizationForm.FormKC).Replace(" ", "");
        bool hasDecimalZero = tight.EndsWith(".0", StringComparison.Ordinal);
        return hasDecimalZero ? tight.Substring(0, tight.Length - 2) : tight.TrimEnd('.');
    }
}
