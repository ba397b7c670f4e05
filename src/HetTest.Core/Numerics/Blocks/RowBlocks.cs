using System.Runtime.CompilerServices;

namespace HetTest.Core.Numerics.Blocks;

/// <summary>
/// An order of the rows that puts each level of a large category in one block. A column that is zero outside one block
/// is local to it; the others are shared. Rows of no block, such as the baseline's, come last.
/// </summary>
internal sealed class RowBlocks
{
    /// <summary>With fewer blocks than this, dense arithmetic is as quick.</summary>
    public const int Fewest = 16;

    private const int NoBlock = -1;

    private readonly int[] blockOfRow;
    private readonly int[] starts;
    private readonly int[] order;

    private RowBlocks(List<SparseColumn> levels, int rows)
    {
        blockOfRow = new int[rows];
        blockOfRow.AsSpan().Fill(NoBlock);
        starts = new int[levels.Count + 1];
        order = new int[rows];
        for (int block = 0; block < levels.Count; block++)
        {
            int[] members = levels[block].Rows;
            foreach (int row in members) blockOfRow[row] = block;
            members.CopyTo(order, starts[block]);
            starts[block + 1] = starts[block] + members.Length;
        }
        int place = starts[^1];
        for (int row = 0; row < rows; row++)
        {
            if (blockOfRow[row] == NoBlock) order[place++] = row;
        }
    }

    public int Rows => order.Length;

    /// <summary>The blocks for two bases of the same rows; null unless a third of the columns are local.</summary>
    public static RowBlocks? Find(Basis first, Basis second)
    {
        if (Math.Max(first.Rank, second.Rank) < Fewest) return null;
        SparseColumn?[] columns = [.. first.Origin.Sparse, .. second.Origin.Sparse];
        List<SparseColumn> levels = FindLevels([.. columns.OfType<SparseColumn>()], first.Rows);
        if (levels.Count < Fewest) return null;

        RowBlocks blocks = new(levels, first.Rows);
        int localCount = columns.Count(blocks.IsLocal);
        return 3 * localCount > first.Rank + second.Rank ? blocks : null;
    }

    [MethodImpl(Simd.Hot)]
    public bool IsLocal(SparseColumn? column)
    {
        if (column is null) return false;
        int block = blockOfRow[column.Rows[0]];
        foreach (int row in column.Rows)
        {
            if (blockOfRow[row] != block) return false;
        }
        return block != NoBlock;
    }

    /// <summary>A local column, over the rows of its block.</summary>
    public Segment Arrange(SparseColumn column)
    {
        int block = blockOfRow[column.Rows[0]];
        int start = starts[block];
        double[] values = new double[starts[block + 1] - start];
        for (int entry = 0; entry < column.Rows.Length; entry++)
        {
            int place = Array.BinarySearch(order, start, values.Length, column.Rows[entry]);
            values[place - start] = column.Values[entry];
        }
        return new(start, values);
    }

    /// <summary>A whole column, in the order of the blocks.</summary>
    public double[] Arrange(double[] column)
    {
        double[] arranged = new double[Rows];
        Arrange(column, arranged);
        return arranged;
    }

    [MethodImpl(Simd.Hot)]
    public void Arrange(ReadOnlySpan<double> column, double[] arranged)
    {
        for (int place = 0; place < order.Length; place++) arranged[place] = column[order[place]];
    }

    /// <summary>Undoes <see cref="Arrange(ReadOnlySpan{double}, double[])"/>.</summary>
    [MethodImpl(Simd.Hot)]
    public void Restore(double[] arranged, Span<double> column)
    {
        for (int place = 0; place < order.Length; place++) column[order[place]] = arranged[place];
    }

    /// <summary>
    /// Columns that share no row. Those of one category mostly stand together, so the longest run of such columns
    /// picks out the largest, and then any others that fit are added.
    /// </summary>
    private static List<SparseColumn> FindLevels(SparseColumn[] columns, int rows)
    {
        bool[] isTaken = new bool[rows];

        [MethodImpl(Simd.Hot)]
        bool TryTake(SparseColumn column)
        {
            foreach (int row in column.Rows)
            {
                if (isTaken[row]) return false;
            }
            foreach (int row in column.Rows) isTaken[row] = true;
            return true;
        }

        SparseColumn[] longest = [];
        int start = 0;
        while (start < columns.Length)
        {
            SparseColumn[] run = [.. columns.Skip(start).TakeWhile(TryTake)];
            if (run.Length > longest.Length) longest = run;
            start += run.Length;
            isTaken.AsSpan().Clear();
        }
        return [.. longest.Concat(columns).Where(TryTake)];
    }
}

/// <summary>The entries that are not zero, of a column that has few: such as the indicator of one level.</summary>
internal sealed record SparseColumn(int[] Rows, double[] Values)
{
    private const int FewestRowsPerEntry = 8;

    /// <summary>Null if too few of the entries are zero, or all.</summary>
    [MethodImpl(Simd.Hot)]
    public static SparseColumn? Of(double[] column)
    {
        int most = column.Length / FewestRowsPerEntry;
        int count = 0;
        for (int i = 0; i < column.Length && count <= most; i++)
        {
            if (column[i] != 0) count++;
        }
        if (count > most || count == 0) return null;

        SparseColumn sparse = new(new int[count], new double[count]);
        int entry = 0;
        for (int i = 0; entry < count; i++)
        {
            if (column[i] == 0) continue;
            sparse.Rows[entry] = i;
            sparse.Values[entry] = column[i];
            entry++;
        }
        return sparse;
    }

    /// <summary>The product with each of the columns.</summary>
    [MethodImpl(Simd.Hot)]
    public void FindCoordinates(double[][] columns, Span<double> coordinates)
    {
        for (int j = 0; j < columns.Length; j++)
        {
            double[] column = columns[j];
            double sum = 0;
            for (int entry = 0; entry < Rows.Length; entry++) sum += Values[entry] * column[Rows[entry]];
            coordinates[j] = sum;
        }
    }
}

/// <summary>What a <see cref="Basis"/> remembers of its columns, so that their zeros can be put to use.</summary>
/// <param name="Orthonormal">The basis, before any scaling of its rows.</param>
/// <param name="Sparse">The column that each of those was made from, if that was sparse.</param>
/// <param name="RowFactors">What the rows have been scaled by since.</param>
internal sealed record SparseOrigin(double[][] Orthonormal, SparseColumn?[] Sparse, double[]? RowFactors = null)
{
    public SparseOrigin Scaled(double[] factors)
    {
        double[] product = [.. factors];
        if (RowFactors is not null) Vectors.Multiply(product, product, RowFactors);
        return this with { RowFactors = product };
    }
}
