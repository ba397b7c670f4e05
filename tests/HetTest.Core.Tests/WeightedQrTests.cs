using HetTest.Core.Fitting.Robust;
using MathNet.Numerics.LinearAlgebra;

namespace HetTest.Core.Tests;

public class WeightedQrTests
{
    [Theory]
    [InlineData(50)]
    [InlineData(WeightedQr.Chunk)]
    [InlineData(2 * WeightedQr.Chunk + 1)]
    public void It_agrees_with_MathNet_in_one_chunk_or_several(int n)
    {
        Random random = new(n);
        double[] late = [.. Enumerable.Range(0, n).Select(row => row > 0.8 * n ? 1.0 : 0)];
        double[][] columns = [[.. Enumerable.Repeat(1.0, n)], late, [.. Normals(random, n).Select(x => 1e4 + x)]];
        double[] roots = [.. Normals(random, n).Select(x => Math.Exp(2 * x))];
        double[] y = Normals(random, n);
        Matrix<double> weighted = Matrix<double>.Build.Dense(n, 3, (i, j) => roots[i] * columns[j][i]);
        var expected = weighted.QR();
        double[] beta = [.. expected.Solve(Vector<double>.Build.Dense(y)), 0];

        // The last column repeats another.
        WeightedQr qr = new([.. columns, late], n);
        double[] found = qr.Solve(roots, y);
        Assert.Equal(3, qr.Rank);
        for (int j = 0; j < beta.Length; j++) Close(beta[j], found[j], 1e-7);
        for (int i = 0; i < n; i++) Within(Math.Pow(expected.Q.Row(i).L2Norm(), 2), qr.Leverage[i], 1e-9);
    }
}
