using HetTest.Core.Modelling;
using HetTest.Core.Numerics;
using HetTest.Core.Sampling;

namespace HetTest.Core.Methods;

/// <summary>
/// White (1980): n R² of e² on Z, its squares and its cross products; χ² on the rank of those, since many are
/// redundant.
/// </summary>
internal sealed class White : PreparedTest
{
    private const string Remedy = "Add -NoCrossTerms, use fewer variance predictors, or use Koenker.";

    private readonly double[][] auxiliary;

    public White(Design design, MethodOptions options, Workload workload)
    {
        Basis basis = Basis.WithConstant(design.N);
        double[] constant = basis.Columns[0];
        Factor[] z = [.. design.VarianceColumns.Skip(1).Select(column => Centred(column, constant))];
        foreach (Factor factor in z) basis.TryAdd([.. factor.Values], factor.Magnitude);

        // Indicators of one category give nothing new: their squares are themselves, and their products 0.
        bool hasOneCategory = design.VarianceCategories().Count == 1;
        for (int a = 0; a < design.Z.Length; a++)
        {
            for (int b = options.NoCrossTerms ? a : 0; b <= a; b++)
            {
                workload.ThrowIfCancelled();
                if (hasOneCategory && z[a].IsIndicator && z[b].IsIndicator) continue;
                AddProduct(basis, z[a], z[b]);
            }
        }
        auxiliary = [.. basis.Columns.Skip(1)];
        Null = new ChiSquaredDistribution(auxiliary.Length);
    }

    public override double Evaluate(Sample sample)
    {
        using RowBuffer buffer = new(sample.N);
        Span<double> u = Squares.Scaled(sample, buffer);
        double variance = Squares.Centre(u, sample);
        return HatProducts.Explained(auxiliary, u) / variance;
    }

    private static Factor Centred(ModelColumn column, double[] constant)
    {
        double[] values = column.Values();
        Vectors.Rescale(values);
        double magnitude = Vectors.Norm(values);
        Vectors.AddScaled(values, -Vectors.Dot(values, constant), constant);
        return new(values, magnitude, column.IsIndicator);
    }

    private static void AddProduct(Basis basis, Factor a, Factor b)
    {
        int n = basis.Rows;
        double[] product = Vectors.Product(a.Values, b.Values);
        double magnitude = Math.Max(a.Magnitude * Vectors.MaxAbs(b.Values), b.Magnitude * Vectors.MaxAbs(a.Values));
        basis.TryAdd(product, magnitude);

        ModelMatrix.CheckSize(basis.Rank, n, "White's test needs", Remedy);
        if (basis.Rank == n)
        {
            throw new HetTestException(
                ErrorId.TooFewRows, $"Too few rows: the squares and products of White's test use up all {n}. {Remedy}");
        }
    }

    /// <param name="Values">Centred, so that no product loses digits to the column's origin.</param>
    /// <param name="Magnitude">The norm before centring, which tells how large the rounding is.</param>
    private sealed record Factor(double[] Values, double Magnitude, bool IsIndicator);
}
