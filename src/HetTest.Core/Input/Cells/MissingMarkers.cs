using System.Globalization;

namespace HetTest.Core.Input.Cells;

/// <summary>The markers of -MissingValue. Text matches in any case, and a value however it is written.</summary>
internal sealed class MissingMarkers
{
    private readonly string[] texts;
    private readonly Cell[] values;

    public MissingMarkers(CellOptions options)
    {
        texts = [.. (options.MissingValues ?? []).Select(Tidy)];
        values = [.. texts.Select(text => Settle(text, options.Culture)).Where(cell => cell.HasValue)];
    }

    public bool IsEmpty => texts.Length == 0;

    /// <summary>An unsettled cell can match only by its text: ask again once its value is known.</summary>
    public bool Match(ReadOnlySpan<char> text, Cell cell)
    {
        foreach (string marker in texts)
        {
            if (text.Equals(marker.AsSpan(), StringComparison.OrdinalIgnoreCase)) return true;
        }
        return !cell.IsUnsettled && MatchValue(cell.Kind, cell.Value);
    }

    public bool MatchValue(CellKind kind, double value)
    {
        foreach (Cell marker in values)
        {
            if (marker.Value == value && marker.ValueKind == Cell.ValueKindOf(kind)) return true;
        }
        return false;
    }

    /// <summary>For a level such as -999.000, whose column never shows how its numbers are written.</summary>
    public bool MatchEitherReading(Cell cell) =>
        cell.Kind is CellKind.UnsettledPoint or CellKind.UnsettledComma
        && (MatchValue(cell.Kind, cell.Value) || MatchValue(cell.Kind, cell.Value / 1000));

    private static string Tidy(string marker) => CellReader.Normalize(CellReader.Trim(marker.AsSpan()).ToString());

    /// <summary>PowerShell writes its numbers with a point. Any other open marker needs the culture.</summary>
    private static Cell Settle(string text, CultureInfo? culture)
    {
        Cell cell = CellReader.Parse(text.AsSpan(), culture);
        double? value = cell.Kind switch
        {
            CellKind.UnsettledPoint => cell.ValueIfDecimalComma(false),
            CellKind.UnsettledComma when NumberText.HasDecimalComma(culture) is { } isComma =>
                cell.ValueIfDecimalComma(isComma),
            CellKind.UnsettledDate when DateText.IsDayFirst(culture) is { } isDayFirst =>
                cell.ValueIfDayFirst(isDayFirst),
            CellKind.UnsettledComma or CellKind.UnsettledDate or CellKind.ForeignDate => null,
            _ => cell.Value,
        };
        return value is null ? Cell.Empty : cell with { Value = value.Value };
    }
}
