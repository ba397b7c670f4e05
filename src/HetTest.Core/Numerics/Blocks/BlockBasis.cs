using System.Runtime.CompilerServices;

namespace HetTest.Core.Numerics.Blocks;

/// <summary>
/// An orthonormal basis of the space that a <see cref="Basis"/> spans, in the row order of <see cref="RowBlocks"/>.
/// The local columns come first, so Gram-Schmidt leaves them local. Its cost then grows with the number of shared
/// columns, and hardly with the number of levels.
/// </summary>
internal sealed class BlockBasis
{
    private BlockBasis(Segment[] columns, int localCount)
    {
        Columns = columns;
        Shared = [.. columns.Skip(localCount).Select(column => column.Values)];
    }

    public Segment[] Columns { get; }

    /// <summary>The last columns, which span all the rows.</summary>
    public double[][] Shared { get; }

    public int LocalCount => Columns.Length - Shared.Length;

    /// <param name="further">Columns to span besides those of the basis.</param>
    public static BlockBasis Of(Basis basis, RowBlocks blocks, IEnumerable<double[]>? further = null)
    {
        SparseOrigin origin = basis.Origin;
        List<Segment> local = [];
        List<Segment> shared = [];
        for (int j = 0; j < origin.Sparse.Length; j++)
        {
            if (blocks.IsLocal(origin.Sparse[j])) local.Add(blocks.Arrange(origin.Sparse[j]!));
            else shared.Add(new(0, blocks.Arrange(origin.Orthonormal[j])));
        }
        BlockBasis result = new([.. local, .. shared], local.Count);
        result.Orthonormalize();
        if (origin.RowFactors is { } factors) result.SetScaled(result, blocks.Arrange(factors));
        if (further is null) return result;

        IEnumerable<Segment> arranged = further.Select(column => new Segment(0, blocks.Arrange(column)));
        result = new([.. result.Columns, .. arranged], local.Count);
        result.Orthonormalize();
        return result;
    }

    /// <summary>Room for <see cref="SetScaled"/>.</summary>
    public BlockBasis Blank() => new(Array.ConvertAll(Columns, column => column.Blank()), LocalCount);

    /// <summary>Becomes a basis of another's columns X with their rows scaled, and returns their log det X′X.</summary>
    public double SetScaled(BlockBasis source, double[] factors)
    {
        for (int j = 0; j < Columns.Length; j++) Columns[j].SetProduct(source.Columns[j], factors);
        return Orthonormalize();
    }

    /// <summary>Leaves the residual in <paramref name="y"/>.</summary>
    public void Residualize(double[] y) => Orthogonalize(new(0, y), Columns.Length);

    /// <summary>Adds the diagonal of the hat matrix.</summary>
    public void AddLeverage(double[] leverage)
    {
        foreach (Segment column in Columns) Vectors.AddSquares(column.Within(leverage), column.Values);
    }

    /// <summary>Adds factor W′(H∘H)W to a packed triangle, for this basis's hat matrix H.</summary>
    /// <param name="scratch">Room for one value per row.</param>
    [MethodImpl(Simd.Hot)]
    public void AddSquaredForm(Segment[] w, double factor, double[] packed, double[] scratch, Workload workload)
    {
        Span<double> moments = stackalloc double[w.Length];
        foreach ((int inner, int orderings) in Products(scratch, workload))
        {
            for (int a = 0; a < w.Length; a++) moments[a] = Moment(w[a], Columns[inner], scratch);
            HatProducts.AddOuterProduct(packed, orderings * factor, moments);
        }
    }

    /// <summary>The terms of the trace of U′(H∘H)U that have a local column.</summary>
    [MethodImpl(Simd.Hot)]
    public double LocalTripleSum(BlockBasis u, double[] scratch, Workload workload)
    {
        double sum = 0;
        foreach ((int inner, int orderings) in Products(scratch, workload))
        {
            foreach (Segment column in u.Columns.AsSpan(0, inner < LocalCount ? u.Columns.Length : u.LocalCount))
            {
                double moment = Moment(column, Columns[inner], scratch);
                sum += orderings * moment * moment;
            }
        }
        return sum;
    }

    /// <summary>Puts the product of each pair of columns that overlap on its rows of the scratch, in turn.</summary>
    /// <returns>The earlier of the two, which lies within the later; and 1 for a square, or else 2.</returns>
    private IEnumerable<(int Inner, int Orderings)> Products(double[] scratch, Workload workload)
    {
        for (int i = 0; i < Columns.Length; i++)
        {
            for (int j = 0; j <= i; j++)
            {
                Segment inner = Columns[j];
                if (!inner.Overlaps(Columns[i])) continue;
                workload.ThrowIfCancelled();
                Vectors.Multiply(inner.Within(scratch), inner.Values, Columns[i].SharedWith(inner));
                yield return (j, i == j ? 1 : 2);
            }
        }
    }

    /// <summary>The product of a column with <paramref name="whole"/>, over the rows of another.</summary>
    [MethodImpl(Simd.Inline)]
    private static double Moment(Segment column, Segment rows, double[] whole)
    {
        if (!column.Overlaps(rows)) return 0;
        return Vectors.Dot(column.SharedWith(rows), whole.AsSpan(Math.Max(column.Start, rows.Start)));
    }

    private double Orthonormalize()
    {
        double logDeterminant = 0;
        for (int j = 0; j < Columns.Length; j++)
        {
            double[] values = Columns[j].Values;
            double unit = Vectors.Rescale(values);
            Orthogonalize(Columns[j], j);
            double norm = Vectors.Norm(values);
            Vectors.Scale(values, 1 / norm);
            logDeterminant += 2 * Math.Log(norm * unit);
        }
        return logDeterminant;
    }

    /// <summary>Takes out the first columns, and again if that has cancelled most of the digits.</summary>
    [MethodImpl(Simd.Hot)]
    private void Orthogonalize(Segment target, int count)
    {
        for (int pass = 0; pass < 2; pass++)
        {
            double removed = 0;
            foreach (Segment column in Columns.AsSpan(0, count))
            {
                if (!column.Overlaps(target)) continue;
                Span<double> part = target.SharedWith(column);
                double coordinate = Vectors.Dot(part, column.Values);
                Vectors.AddScaled(part, -coordinate, column.Values);
                removed += coordinate * coordinate;
            }
            if (removed <= Vectors.Dot(target.Values, target.Values)) return;
        }
    }
}

/// <summary>A column that is zero outside one range of rows.</summary>
internal readonly struct Segment(int start, double[] values)
{
    public int Start { get; } = start;

    public double[] Values { get; } = values;

    private int End => Start + Values.Length;

    /// <summary>Another column on the same rows, at first of zeros.</summary>
    public Segment Blank() => new(Start, new double[Values.Length]);

    [MethodImpl(Simd.Inline)]
    public bool Overlaps(Segment other) => Start < other.End && other.Start < End;

    /// <summary>The part of a whole column that lies on these rows.</summary>
    [MethodImpl(Simd.Inline)]
    public Span<double> Within(double[] whole) => whole.AsSpan(Start, Values.Length);

    /// <summary>This column on the rows that it shares with another, which it must overlap.</summary>
    [MethodImpl(Simd.Inline)]
    public Span<double> SharedWith(Segment other)
    {
        int first = Math.Max(Start, other.Start);
        return Values.AsSpan(first - Start, Math.Min(End, other.End) - first);
    }

    [MethodImpl(Simd.Inline)]
    public double Dot(Segment other) => Overlaps(other) ? Vectors.Dot(SharedWith(other), other.SharedWith(this)) : 0;

    [MethodImpl(Simd.Inline)]
    public double Dot(double[] whole) => Vectors.Dot(Values, Within(whole));

    /// <summary>Becomes the product of a whole column and another on the same rows.</summary>
    [MethodImpl(Simd.Inline)]
    public void SetProduct(Segment column, double[] whole) => Vectors.Multiply(Values, column.Values, Within(whole));
}

/// <summary>Turns sums over the columns B of a <see cref="BlockBasis"/> into sums over columns W in its span.</summary>
internal sealed class Rotation
{
    // The columns of C, where W = B C.
    private readonly double[][] coordinates;
    private readonly double[] product;

    public Rotation(BlockBasis basis, RowBlocks blocks, double[][] w)
    {
        coordinates = Vectors.Columns(w.Length, basis.Columns.Length);
        product = new double[basis.Columns.Length];
        double[] arranged = new double[blocks.Rows];
        for (int a = 0; a < w.Length; a++)
        {
            blocks.Arrange(w[a], arranged);
            for (int j = 0; j < basis.Columns.Length; j++) coordinates[a][j] = basis.Columns[j].Dot(arranged);
        }
    }

    /// <summary>From B′x to W′x.</summary>
    public void RotateVector(double[] vector, double[] rotated)
    {
        for (int a = 0; a < coordinates.Length; a++) rotated[a] = Vectors.Dot(coordinates[a], vector);
    }

    /// <summary>From B′MB to W′MW, both as packed triangles.</summary>
    [MethodImpl(Simd.Hot)]
    public void RotateMatrix(double[] packed, double[] rotated)
    {
        for (int a = 0; a < coordinates.Length; a++)
        {
            FindProduct(packed, coordinates[a]);
            for (int b = 0; b <= a; b++) rotated[Cholesky.Index(a, b)] = Vectors.Dot(product, coordinates[b]);
        }
    }

    [MethodImpl(Simd.Hot)]
    private void FindProduct(double[] packed, double[] vector)
    {
        for (int i = 0; i < vector.Length; i++)
        {
            ReadOnlySpan<double> row = packed.AsSpan(Cholesky.Index(i, 0), i + 1);
            Vectors.AddScaled(product.AsSpan(0, i), vector[i], row);
            product[i] = Vectors.Dot(row, vector);
        }
    }
}
