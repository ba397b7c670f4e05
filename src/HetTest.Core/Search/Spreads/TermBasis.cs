using System.Runtime.CompilerServices;
using HetTest.Core.Fitting;
using HetTest.Core.Numerics;

namespace HetTest.Core.Search.Spreads;

/// <summary>A term on some rows: its columns, or for a category the rows' levels, which stand for them.</summary>
/// <param name="Width">The number of its coefficients.</param>
internal sealed record TermValues(int Width, double[][] Columns, int[]? Codes = null)
{
    public static TermValues Of(params double[][] columns) => new(columns.Length, columns);

    public double[][] Dense() => Codes is null
        ? Columns
        : [.. Enumerable.Range(1, Width).Select(level => Array.ConvertAll(Codes, code => code == level ? 1.0 : 0))];

    public double[] At(int row) => Codes is null ? Array.ConvertAll(Columns, column => column[row]) : Marks(Codes[row]);

    public double[] Marks(int level) => [.. Enumerable.Range(1, Width).Select(code => code == level ? 1.0 : 0)];

    public double[] Averages()
    {
        if (Codes is null) return Array.ConvertAll(Columns, column => Vectors.Sum(column) / column.Length);
        double[] shares = new double[Width + 1];
        foreach (int code in Codes) shares[code] += 1.0 / Codes.Length;
        return [.. shares.Skip(1)];
    }
}

/// <summary>
/// An orthonormal basis of a constant and some terms, with each row times a root weight. The levels of the largest
/// category come first, and cost no more than the constant that they replace. Other columns are centred within them.
/// </summary>
internal sealed class TermBasis
{
    private readonly double[] roots;
    private readonly int[]? codes;
    private readonly double[] lengths;
    private readonly Basis others;

    // Where the largest category's coefficients start among all of them, and those of the other columns that are kept.
    private readonly int firstLevel;
    private readonly List<(int Index, double[] Means)> kept = [];

    /// <param name="roots">Above zero.</param>
    /// <param name="terms">A column that the earlier ones determine is left out.</param>
    public TermBasis(double[] roots, IReadOnlyList<TermValues> terms, Workload workload)
    {
        this.roots = roots;
        TermValues? largest = terms.Where(term => term.Codes is not null).OrderBy(term => -term.Width).FirstOrDefault();
        codes = largest?.Codes;
        lengths = new double[(largest?.Width ?? 0) + 1];
        lengths = Array.ConvertAll(LevelSums(roots), sum => Math.Sqrt(Math.Max(sum, 1e-300)));
        others = new(roots.Length);

        int index = 0;
        foreach (TermValues term in terms)
        {
            workload.ThrowIfCancelled();
            if (ReferenceEquals(term, largest)) firstLevel = index;
            double[][] columns = ReferenceEquals(term, largest) ? [] : term.Dense();
            for (int j = 0; j < columns.Length; j++) Add(index + j, Vectors.Product(columns[j], roots));
            index += term.Width;
        }
    }

    public int Rank => lengths.Length + others.Rank;

    /// <summary>Without the constant, and the levels that have no weight.</summary>
    public int DegreesOfFreedom => lengths.Count(length => length > 0.01) - 1 + others.Rank;

    private double[][] Map => field ??= RowMatrix.Of(axis => others.Coefficients(axis), others.Rank);

    /// <summary>Q′y.</summary>
    [MethodImpl(Simd.Hot)]
    public double[] Coordinates(ReadOnlySpan<double> y)
    {
        double[] coordinates = new double[Rank];
        double[] sums = LevelSums(y);
        for (int level = 0; level < sums.Length; level++) coordinates[level] = sums[level] / lengths[level];
        for (int j = 0; j < others.Rank; j++) coordinates[sums.Length + j] = Vectors.Dot(y, others.Columns[j]);
        return coordinates;
    }

    /// <summary>Sets the sum to Q c.</summary>
    [MethodImpl(Simd.Hot)]
    public void Combine(double[] coordinates, Span<double> sum)
    {
        RowMatrix.Combine(coordinates.AsSpan(lengths.Length), others.Columns, sum);
        double[] heights = new double[lengths.Length];
        for (int level = 0; level < heights.Length; level++) heights[level] = coordinates[level] / lengths[level];
        for (int i = 0; i < sum.Length; i++) sum[i] += roots[i] * heights[codes?[i] ?? 0];
    }

    /// <summary>The vector whose product with any coordinates is a weighted sum of their coefficients.</summary>
    /// <param name="constant">The multiple of the constant's coefficient.</param>
    /// <param name="weights">That of each other coefficient.</param>
    public double[] Direction(double constant, double[] weights)
    {
        double[] ofLevels = [.. weights.Skip(firstLevel).Take(lengths.Length - 1).Prepend(0)];
        ofLevels[0] = constant - Vectors.Sum(ofLevels);
        double[] ofOthers = [.. kept.Select(column => weights[column.Index] - Vectors.Dot(ofLevels, column.Means))];
        return [.. ofLevels.Zip(lengths, (weight, length) => weight / length), .. RowMatrix.Combine(ofOthers, Map)];
    }

    [MethodImpl(Simd.Hot)]
    private void Add(int index, double[] column)
    {
        double magnitude = RowMatrix.Length(column);
        double[] means = [.. LevelSums(column).Zip(lengths, (sum, length) => sum / length / length)];
        for (int i = 0; i < column.Length; i++) column[i] -= roots[i] * means[codes?[i] ?? 0];
        if (others.TryAdd(column, 100 * magnitude)) kept.Add((index, means));
    }

    [MethodImpl(Simd.Hot)]
    private double[] LevelSums(ReadOnlySpan<double> y)
    {
        if (codes is null) return [Vectors.Dot(roots, y)];
        double[] sums = new double[lengths.Length];
        for (int i = 0; i < y.Length; i++) sums[codes[i]] += roots[i] * y[i];
        return sums;
    }
}
