using HetTest.Core.Input;

namespace HetTest.Core.Tests;

/// <summary>Rows made of named columns in memory.</summary>
internal sealed class ColumnSource(Dictionary<string, Array> data) : IRowSource
{
    private IRowSink sink;

    public void Open(IRowSink sink) => this.sink = sink;

    public void ReadToEnd(Log log, Workload workload)
    {
        sink.Begin(new(data.Keys), new());
        Array[] columns = [.. data.Values];
        for (int row = 0; row < columns[0].Length; row++)
        {
            foreach (CellSlot slot in sink.Slots) slot.Add(columns[slot.Ordinal].GetValue(row));
            sink.EndRow();
        }
    }
}
