using System.Collections.ObjectModel;

namespace HetTest;

/// <summary>A list that shows its content, not its type name, in a CSV cell.</summary>
internal sealed class ResultList<T>(T[] items, string summary) : ReadOnlyCollection<T>(items)
{
    public override string ToString() => summary;
}
