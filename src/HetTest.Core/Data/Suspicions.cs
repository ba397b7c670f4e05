using System.Text;
using HetTest.Core.Data.Cells;

namespace HetTest.Core.Data;

/// <summary>Warnings about data that can be read as it stands, but probably does not say what its owner means.</summary>
internal static class Suspicions
{
    public static IEnumerable<string> AboutLevels(Column column)
    {
        string name = Wording.Quote(column.Name);
        if (column.Labels.FirstOrDefault(label => label.Contains('\uFFFD')) is { } damaged)
        {
            yield return $"Column {name} holds {Wording.Quote(damaged)}, and levels that differ only in such letters have been merged.{Mangling.EncodingHint(damaged)}";
        }
        if (column.Labels.GroupBy(Spelling, StringComparer.OrdinalIgnoreCase).FirstOrDefault(twins => twins.Skip(1).Any()) is { } alike)
        {
            yield return $"Column {name} holds {Wording.List(alike)}, which count as different levels. If they mean the same, write them the same way.";
        }
    }

    /// <summary>A line of totals passes for an observation wherever its label is in a column that the model does not use.</summary>
    public static IEnumerable<string> AboutLastRow(IEnumerable<Column> numbers, bool[] isMissing)
    {
        int last = Array.LastIndexOf(isMissing, false);
        bool IsTotal(Column column)
        {
            double sum = 0, largest = 0;
            for (int row = 0; row < last; row++)
            {
                if (column.ValueAt(row) is var value && !double.IsNaN(value)) (sum, largest) = (sum + value, value > largest ? value : largest);
            }
            return sum > 1.5 * largest && Math.Abs(column.ValueAt(last) - sum) <= 1e-3 * sum;
        }
        if (last >= 5 && numbers.FirstOrDefault(IsTotal) is { } column)
        {
            yield return $"Row {last + 1} looks like a line of totals: its {Wording.Quote(column.Name)} is the sum of the rows above. It was used as an observation; if it is none, remove it.";
        }
    }

    /// <summary>Without the width of its letters, its spaces, a final full stop or a decimal zero.</summary>
    private static string Spelling(string label)
    {
        label = CellReader.Normalize(label, NormalizationForm.FormKC).Replace(" ", "");
        return label.EndsWith(".0", StringComparison.Ordinal) ? label.Substring(0, label.Length - 2) : label.TrimEnd('.');
    }
}
