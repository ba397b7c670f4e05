using System.Runtime.CompilerServices;

namespace HetTest.Core.Numerics.Blocks;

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
