using System.Runtime.CompilerServices;
using HetTest.Core.Numerics;

namespace HetTest.Core.Input;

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
