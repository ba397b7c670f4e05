namespace HetTest.Core.Input.Cells;

/// <summary>The markers of -MissingValue. Text matches in any case, and a number however it is written.</summary>
internal sealed class MissingMarkers
{
    private readonly string[] texts;
    private readonly double[] numbers;

    public MissingMarkers(IEnumerable<string>? markers)
    {
        texts = [.. (markers ?? []).Select(marker => CellReader.Normalize(CellReader.Trim(marker.AsSpan()).ToString()))];
        numbers = [.. texts.Select(NumberOf).Where(number => !double.IsNaN(number))];
    }

    public bool MatchesText(ReadOnlySpan<char> text)
    {
        foreach (string marker in texts)
        {
            if (text.Equals(marker.AsSpan(), StringComparison.OrdinalIgnoreCase)) return true;
        }
        return false;
    }

    public bool MatchesNumber(double value) => Array.IndexOf(numbers, value) >= 0;

    private static double NumberOf(string marker)
    {
        if (!NumberText.TryParse(marker.AsSpan(), out Cell cell)) return double.NaN;
        return cell.Kind == CellKind.UnsettledPoint ? cell.Value / 1000 : cell.Value;
    }
}
