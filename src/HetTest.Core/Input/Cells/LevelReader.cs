namespace HetTest.Core.Input.Cells;

/// <summary>Gives single cells the labels that a column of categories or groups would. Null means missing.</summary>
internal sealed class LevelReader(CellOptions options)
{
    private readonly MissingMarkers markers = new(options.MissingValues);

    public string? Read(ReadOnlySpan<char> text)
    {
        string label = CellReader.Normalize(CellReader.Trim(text).ToString());
        return label.Length == 0 || markers.MatchesText(label.AsSpan()) ? null : label;
    }

    public string? Read(object? value) =>
        value is double.NaN or float.NaN ? null : Read(CellReader.Label(value).AsSpan());
}
