namespace HetTest.Core.Input;

/// <summary>Copies of the rows that arrive before the header is known. Each may bring new columns.</summary>
internal sealed class WaitingRows
{
    private readonly List<string> names = [];
    private readonly Dictionary<string, int> ordinals = new(StringComparer.OrdinalIgnoreCase);
    private readonly List<object?> cells = [];
    private readonly Queue<RowBatch> batches = [];
    private RowBatch? last;

    /// <summary>In order of first appearance, and as the rows spell them.</summary>
    public IReadOnlyList<string> Names => names;

    public int Count { get; private set; }

    /// <summary>Adds the column if it is new.</summary>
    public int OrdinalOf(string name)
    {
        if (ordinals.TryGetValue(name, out int ordinal)) return ordinal;
        ordinals.Add(name, names.Count);
        names.Add(name);
        cells.Add(null);
        return names.Count - 1;
    }

    /// <summary>Of two cells whose names differ only in case, the first counts.</summary>
    public void Set(int ordinal, object? cell) => cells[ordinal] ??= cell;

    public void EndRow()
    {
        RowBatch batch = BatchWithRoom();
        for (int ordinal = 0; ordinal < cells.Count; ordinal++)
        {
            batch.Add(cells[ordinal]);
            cells[ordinal] = null;
        }
        batch.EndRow();
        Count++;
    }

    /// <summary>Delivers the next batch and lets go of it. False if none was left.</summary>
    public bool DeliverSome(IRowSink sink)
    {
        if (batches.Count == 0) return false;
        batches.Dequeue().Deliver(sink, names.Count);
        return true;
    }

    private RowBatch BatchWithRoom()
    {
        if (last is { IsFull: false } && last.Ordinals.Length == names.Count) return last;
        last = new() { Ordinals = [.. Enumerable.Range(0, names.Count)] };
        batches.Enqueue(last);
        return last;
    }
}
