namespace HetTest.Core.Input.Cells;

/// <summary>
/// Local times are labelled in UTC, so that the hour that comes twice in autumn makes two levels. But a column of
/// nothing but local midnights holds days, and in UTC each would be named after the day before in half the world.
/// </summary>
internal sealed class LocalDays
{
    private readonly Dictionary<string, string> dayOfLabel = new(StringComparer.Ordinal);

    public void Add(string label, object value)
    {
        if (CellReader.LocalDayLabel(value) is { } day) dayOfLabel[label] = day;
    }

    public bool AreAllOf(IReadOnlyList<string> labels) => dayOfLabel.Count > 0 && labels.All(dayOfLabel.ContainsKey);

    public string DayOf(string label) => dayOfLabel[label];
}
