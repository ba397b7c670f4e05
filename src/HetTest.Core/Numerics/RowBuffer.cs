using System.Buffers;

namespace HetTest.Core.Numerics;

/// <summary>Room for one value per row, borrowed for a <c>using</c> block, so that no replicate allocates.</summary>
internal readonly ref struct RowBuffer(int rows)
{
    /// <summary>May be longer than the rows. It is for the library calls that take no span.</summary>
    public double[] Array { get; } = ArrayPool<double>.Shared.Rent(rows);

    /// <summary>At first they hold whatever the last borrower left.</summary>
    public Span<double> Values => Array.AsSpan(0, rows);

    public void Dispose() => ArrayPool<double>.Shared.Return(Array);
}
