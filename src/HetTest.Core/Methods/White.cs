using HetTest.Core.Modelling;
using HetTest.Core.Numerics;
using HetTest.Core.Sampling;

namespace HetTest.Core.Methods;

/// <summary>White (1980): n R² of e² on Z, its squares and its cross products; χ² on the rank of those, since many are redundant.</summary>
internal sealed class White : PreparedTest
{
    private readonly double[][] auxiliary;

    public White(Design design, MethodOptions options, Workload workload)
    {
        int n = design.N, p = design.Z.Length;
        const string Remedy = "Add -NoCrossTerms, use fewer variance predictors, or use Koenker.";
        Basis basis = Basis.WithConstant(n);
        List<(double[] Values, double Magnitude, bool IsIndicator)> z = [];
        foreach (ModelColumn column in design.VarianceColumns.Skip(1))
        {
            // Centred, so that no product loses digits to the column's origin; the magnitude remembers that origin's rounding.
            double[] values = column.Values();
            Vectors.Rescale(values);
            double magnitude = Vectors.Norm(values);
            Vectors.AddScaled(values, -Vectors.Dot(values, basis.Columns[0]), basis.Columns[0]);
            z.Add((values, magnitude, column.IsIndicator));
            basis.TryAdd((double[])values.Clone(), magnitude);
        }
        for (int a = 0; a < p; a++)
        {
            for (int b = options.NoCrossTerms ? a : 0; b <= a; b++)
            {
                workload.ThrowIfCancelled();
                if (z[a].IsIndicator && z[b].IsIndicator && design.VarianceCategories().Count == 1) continue;
                double[] product = new double[n];
                Vectors.Multiply(product, z[a].Values, z[b].Values);
                basis.TryAdd(product, Math.Max(z[a].Magnitude * Vectors.MaxAbs(z[b].Values), z[b].Magnitude * Vectors.MaxAbs(z[a].Values)));
                ModelMatrix.CheckSize(basis.Rank, n, "White's test needs", Remedy);
                if (basis.Rank == n) throw new HetTestException(ErrorId.TooFewRows, $"Too few rows: the squares and products of White's test use up all {n}. {Remedy}");
            }
        }
        auxiliary = [.. basis.Columns.Skip(1)];
        Null = new ChiSquaredDistribution(auxiliary.Length);
    }

    public override double Evaluate(Sample sample)
    {
        double[] u = sample.ScaledSquares();
        double variance = Score.Centre(u, sample);
        return HatProducts.Explained(auxiliary, u) / variance;
    }
}
