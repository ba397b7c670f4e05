using System.Globalization;

namespace HetTest.Core.Input.Cells;

/// <summary>
/// Reads one column's new cells, one at a time, as the cells that settled <paramref name="format"/> were read.
/// A missing cell gives NaN. It remembers what its cells have shown, so use one for each column and source.
/// </summary>
/// <param name="options">Its culture, if any, overrules the format.</param>
internal sealed class ValueReader(ColumnOrigin origin, CellFormat format, CellOptions options)
{
    private readonly MissingMarkers markers = new(options.MissingValues);
    private readonly CultureInfo? culture = options.Culture ?? (format.Culture is { } name ? new(name) : null);

    public double Read(ReadOnlySpan<char> text, int row)
    {
        text = CellReader.Trim(text);
        if (markers.MatchesText(text)) return double.NaN;
        Cell cell = CellReader.Parse(text, culture);
        if (cell.Kind is CellKind.Empty or CellKind.MissingWord) return double.NaN;
        if (cell.Kind == CellKind.Text) throw Fault(ErrorId.NotANumber, text, row, "which is not a number");
        bool? isComma = options.Culture is { } given ? given.NumberFormat.NumberDecimalSeparator == "," : format.HasDecimalComma;
        double value = (cell.Kind, isComma, format.IsDayFirst) switch
        {
            (CellKind.UnsettledComma, true, _) or (CellKind.UnsettledPoint, not true, _) => cell.Value / 1000,
            (CellKind.UnsettledDate, _, false) => DateText.SwapDayAndMonth(cell.Value),
            (CellKind.UnsettledComma, null, _) or (CellKind.UnsettledDate, _, null) =>
                throw Fault(ErrorId.AmbiguousFormat, text, row, "which can be read in two ways"),
            _ => cell.Value,
        };
        return markers.MatchesNumber(value) ? double.NaN : value;
    }

    public double Read(object? value, int row)
    {
        if (value is null or string || !CellReader.TryConvert(value, out Cell cell))
        {
            return Read(CellReader.Label(value).AsSpan(), row);
        }
        return markers.MatchesNumber(cell.Value) ? double.NaN : cell.Value;
    }

    private HetTestException Fault(ErrorId id, ReadOnlySpan<char> text, int row, string clause) => new(id,
        $"{origin.CapitalPlace(row)} holds {Wording.Quote(text.ToString())}, {clause}. Correct it, or add -Culture.");
}
