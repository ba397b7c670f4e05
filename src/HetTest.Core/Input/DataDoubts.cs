using System.Globalization;
using System.Text;
using HetTest.Core.Input.Cells;

namespace HetTest.Core.Input;

/// <summary>Warnings about data that can be read as it stands, but probably does not say what its owner means.</summary>
internal static class DataDoubts
{
    private static readonly string[] ShortMonths = ["MMM-yy", "MMM yy", "yy-MMM", "d-MMM"];

    public static IEnumerable<string> AboutLevels(Column column)
    {
        string name = Wording.Quote(column.Name);
        if (column.Labels.FirstOrDefault(label => label.Contains('\uFFFD')) is { } damaged)
        {
            yield return $"Column {name} holds {Wording.Quote(damaged)}, and levels that differ only in such letters have been merged.{ImportCsvFaults.EncodingHint(damaged)}";
        }
        if (column.Labels.FirstOrDefault(label => label.StartsWith('#') && CellReader.Parse(label.AsSpan()).Kind == CellKind.MissingWord) is { } error)
        {
            yield return $"Column {name} holds the spreadsheet error {Wording.Quote(error)}, which counts as a level of its own. Correct those cells, or empty them to drop the rows.";
        }
        if (column.Labels.GroupBy(Spelling, StringComparer.OrdinalIgnoreCase).FirstOrDefault(twins => twins.Skip(1).Any()) is { } alike)
        {
            yield return $"Column {name} holds {Wording.List(alike)}, which count as different levels. If they mean the same, write them the same way.";
        }
    }

    /// <summary>For a column that was taken for categories without the user's saying so.</summary>
    public static IEnumerable<string> AboutMonths(Column column)
    {
        if (column.Labels.All(label => DateTime.TryParseExact(label, ShortMonths, CultureInfo.InvariantCulture, DateTimeStyles.None, out _)))
        {
            yield return $"Column {Wording.Quote(column.Name)} is read as categories, because {Wording.Quote(column.Labels[0])} may hold a day or a year. " +
                "For a trend in time, export it with four-digit years; to keep the categories, add -Categorical.";
        }
    }

    public static IEnumerable<string> AboutTotals(IEnumerable<Column> numbers, bool[] isMissing)
    {
        foreach (Column column in numbers)
        {
            List<int> rows = TotalRows.Find(column).FindAll(row => !isMissing[row]);
            if (rows.Count == 0) continue;
            string name = Wording.Quote(column.Name), list = Wording.List(rows, row => $"{row + 1}", 10);
            yield return rows.Count == 1
                ? $"Row {list} looks like a line of totals: its {name} is the sum of other rows. It was used as an observation; if it is none, remove it, or the results are wrong."
                : $"Rows {list} look like lines of totals: their {name} is the sum of other rows. They were used as observations; if they are none, remove them, or the results are wrong.";
            yield break;
        }
    }

    /// <summary>Without the width of its letters, its spaces, a final full stop or a decimal zero.</summary>
    private static string Spelling(string label)
    {
        label = CellReader.Normalize(label, NormalizationForm.FormKC).Replace(" ", "");
        return label.EndsWith(".0", StringComparison.Ordinal) ? label.Substring(0, label.Length - 2) : label.TrimEnd('.');
    }
}
