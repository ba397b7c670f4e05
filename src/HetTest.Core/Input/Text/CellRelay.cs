using System.Runtime.CompilerServices;
using HetTest.Core.Numerics;

namespace HetTest.Core.Input.Text;

/// <summary>Carries records to a table. Past the first rows it does so in batches, which a second thread parses while the next is read.</summary>
internal sealed class CellRelay(IRowSink builder)
{
    private const int DirectRows = 2 * TableBuilder.WitnessRows, BatchCells = 1 << 15;
    private Batch filling = new(), parsing = new();
    private Task parser = Task.CompletedTask;
    private int[]? ordinals;
    private int rows;

    [MethodImpl(Simd.Hot)]
    public void Add(CsvRecords record)
    {
        if (++rows <= DirectRows)
        {
            foreach (CellSlot slot in builder.Slots) slot.AddText(record[slot.Ordinal]);
            builder.EndRow();
            return;
        }

        // A copy, because the slots share cache lines with counters that the other thread keeps writing.
        ordinals ??= Array.ConvertAll(builder.Slots, slot => slot.Ordinal);
        foreach (int ordinal in ordinals) filling.Add(record[ordinal]);
        if (filling.Count >= BatchCells) Swap();
    }

    /// <summary>Waits until every cell is in the table.</summary>
    public void Finish()
    {
        parser.GetAwaiter().GetResult();
        filling.Deliver(builder);
    }

    private void Swap()
    {
        parser.GetAwaiter().GetResult();
        (filling, parsing) = (parsing, filling);
        parser = Task.Run(() => parsing.Deliver(builder));
    }

    private sealed class Batch
    {
        private char[] text = [];
        private int[] ends = [];
        private int length;

        public int Count { get; private set; }

        [MethodImpl(Simd.Inline)]
        public void Add(ReadOnlySpan<char> cell)
        {
            if (length + cell.Length > text.Length) Array.Resize(ref text, 2 * (length + cell.Length));
            if (Count == ends.Length) Array.Resize(ref ends, 2 * Count + 1);
            cell.CopyTo(text.AsSpan(length));
            ends[Count++] = length += cell.Length;
        }

        [MethodImpl(Simd.Hot)]
        public void Deliver(IRowSink builder)
        {
            (char[] text, int[] ends, int count) = (this.text, this.ends, Count);
            for (int cell = 0, start = 0; cell < count; builder.EndRow())
            {
                foreach (CellSlot slot in builder.Slots)
                {
                    slot.AddText(text.AsSpan(start, ends[cell] - start));
                    start = ends[cell++];
                }
            }
            (Count, length) = (0, 0);
        }
    }
}
