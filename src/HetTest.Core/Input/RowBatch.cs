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
