using System.Runtime.CompilerServices;
using HetTest.Core.Input.Cells;
using HetTest.Core.Numerics;

namespace HetTest.Core.Input;

/// <summary>Copies of rows on their way to a sink. Their text shares one buffer, so that it makes no garbage.</summary>
internal sealed class RowBatch
{
    private const int MostCells = 1 << 15;
    private const int MostCharacters = 1 << 20;

    private char[] text = [];
    private int textLength;
    private int[] ends = [];
    private object?[] values = [];
    private int cellCount;

    /// <summary>The columns of which each row has a cell, in this order. They must not change between rows.</summary>
    public int[] Ordinals { get; set; } = [];

    public int RowCount { get; private set; }

    public bool IsFull => cellCount >= MostCells || textLength >= MostCharacters || RowCount >= MostCells;

    [MethodImpl(Simd.Inline)]
    public void AddText(ReadOnlySpan<char> cell)
    {
        if (textLength + cell.Length > text.Length) Array.Resize(ref text, 2 * (textLength + cell.Length));
        if (cellCount == ends.Length) Array.Resize(ref ends, Math.Max(64, 2 * cellCount));
        cell.CopyTo(text.AsSpan(textLength));
        textLength += cell.Length;
        ends[cellCount] = textLength;
        cellCount++;
    }

    /// <summary>Adds a cell of any .NET type. An object becomes text at once, since it may change later.</summary>
    [MethodImpl(Simd.Hot)]
    public void Add(object? value)
    {
        if (value is not ValueType)
        {
            AddText((value as string ?? CellReader.Label(value)).AsSpan());
            return;
        }
        AddText([]);
        if (values.Length < cellCount) Array.Resize(ref values, ends.Length);
        values[cellCount - 1] = value;
    }

    public void EndRow() => RowCount++;

    /// <summary>Empties the batch into the sink. A column that the batch lacks is empty there.</summary>
    /// <param name="columnCount">The number of columns in the sink's header.</param>
    [MethodImpl(Simd.Hot)]
    public void Deliver(IRowSink sink, int columnCount)
    {
        // Copies, because the fields may share a cache line with those of the batch that another thread is filling.
        Cells cells = new(text, ends, values);
        int rowCount = RowCount;
        int width = Ordinals.Length;
        int[] places = Places(columnCount);
        Clear();
        for (int row = 0; row < rowCount; row++)
        {
            foreach (CellSlot slot in sink.Slots)
            {
                int place = places[slot.Ordinal];
                if (place < 0) slot.AddText([]);
                else cells.Deliver(row * width + place, slot);
            }
            sink.EndRow();
        }
    }

    private void Clear()
    {
        RowCount = 0;
        cellCount = 0;
        textLength = 0;
        values = [];
    }

    /// <summary>For each column of the header, its place among a row's cells, or -1.</summary>
    private int[] Places(int columnCount)
    {
        int[] places = new int[columnCount];
        places.AsSpan().Fill(-1);
        for (int place = 0; place < Ordinals.Length; place++) places[Ordinals[place]] = place;
        return places;
    }

    private readonly struct Cells(char[] text, int[] ends, object?[] values)
    {
        [MethodImpl(Simd.Inline)]
        public void Deliver(int cell, CellSlot slot)
        {
            int start = cell == 0 ? 0 : ends[cell - 1];
            if (cell < values.Length && values[cell] is { } value) slot.Add(value);
            else slot.AddText(text.AsSpan(start, ends[cell] - start));
        }
    }
}

/// <summary>Carries rows to a sink in batches. A second thread can deliver one while the next is filled.</summary>
internal sealed class RowRelay(IRowSink sink, int columnCount, bool usesSecondThread)
{
    private RowBatch delivering = new();
    private Task delivery = Task.CompletedTask;

    /// <summary>Where the next row's cells go.</summary>
    public RowBatch Batch { get; private set; } = new() { Ordinals = OrdinalsWantedBy(sink) };

    [MethodImpl(Simd.Inline)]
    public void EndRow()
    {
        Batch.EndRow();
        if (Batch.IsFull) Send();
    }

    /// <summary>Waits until the sink has every row, and passes on what it threw.</summary>
    public void Finish()
    {
        delivery.GetAwaiter().GetResult();
        Batch.Deliver(sink, columnCount);
    }

    private static int[] OrdinalsWantedBy(IRowSink sink) => Array.ConvertAll(sink.Slots, slot => slot.Ordinal);

    private void Send()
    {
        delivery.GetAwaiter().GetResult();
        (Batch, delivering) = (delivering, Batch);
        Batch.Ordinals = OrdinalsWantedBy(sink);
        if (usesSecondThread) delivery = Task.Run(() => delivering.Deliver(sink, columnCount));
        else delivering.Deliver(sink, columnCount);
    }
}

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
