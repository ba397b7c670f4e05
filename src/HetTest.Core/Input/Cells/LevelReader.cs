namespace HetTest.Core.Input.Cells;

/// <summary>Gives single cells the labels that a column of categories or groups would. Null means missing.</summary>
/// <param name="isKnown">Whether a fit has a label. It tells if a local midnight is an instant or a day.</param>
internal sealed class LevelReader(CellOptions options, Func<string, bool>? isKnown = null)
{
    private readonly MissingMarkers markers = new(options);

    public string? Read(ReadOnlySpan<char> text)
    {
        text = CellReader.Trim(text);
        if (text.IsEmpty) return null;
        Cell cell = CellReader.Parse(text, options.Culture);
        string label = CellReader.LevelName(text.ToString(), cell);
        return markers.Match(label.AsSpan(), cell) || markers.MatchEitherReading(cell) ? null : label;
    }

    public string? Read(object? value)
    {
        if (value is double.NaN or float.NaN) return null;
        string label = CellReader.Label(value);
        if (CellReader.LocalDayLabel(value) is { } day && isKnown?.Invoke(label) != true) label = day;
        return Read(label.AsSpan());
    }
}
