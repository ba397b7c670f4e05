using System.Collections.ObjectModel;

namespace HetTest;

/// <summary>A list that shows its content, not its type name, in a CSV cell.</summary>
internal sealed class ResultList<T>(T[] items, string summary) : ReadOnlyCollection<T>(items)
{
    public override string ToString() => summary;
}

internal static class ResultList
{
    // The summary must fit a spreadsheet's cell.
    public static ResultList<T> Of<T>(T[] items) =>
        new(items, items.Length <= 100 ? string.Join("; ", items) : $"{items.Length} items");
}
