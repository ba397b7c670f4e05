using System.Runtime.CompilerServices;
using HetTest.Core.Fitting;
using HetTest.Core.Modelling;
using HetTest.Core.Numerics;
using HetTest.Core.Sampling;

namespace HetTest.Core.Methods.Mending;

/// <summary>
/// Carries a fit from the subset of a large design to all its rows. The curves become one column, in the proportions
/// that the subset gave them, since a column for each of their pieces would double the memory. The scale is kept.
/// </summary>
internal sealed class SubsetExtension(Regressors regressors, Sample sample)
{
    private const int MostTurns = 30;

    // What a column's rounding is judged against, since its part on the subset may be nothing but rounding.
    private const double ColumnMagnitude = 1e3;

    private Design Design => regressors.Design;

    public CurvedFit Apply(CurvedFit part)
    {
        List<CurveColumn> pieces = [.. part.Curves.SelectMany(curve => curve.Columns)];
        double[] explained = regressors.Subset.Of(sample.Residuals);
        Vectors.AddScaled(explained, -1, part.Fit.Residuals);
        double[] coefficients = Regress(explained, pieces);

        double[] residuals = [.. sample.Residuals];
        List<double[]> basis = [.. Design.Mean.Columns];
        for (int j = 0; j < Design.K; j++) Vectors.AddScaled(residuals, -coefficients[j], basis[j]);
        if (pieces.Count > 0)
        {
            double[] curve = OnAllRows(pieces, coefficients.AsSpan(Design.K).ToArray());
            Vectors.AddScaled(residuals, -1, curve);
            Orthonormal.TryAdd(basis, curve);
        }
        Polish([.. basis], residuals, part.Fit.Scale);
        return new(part.Curves, [.. basis], new(residuals, part.Fit.Scale));
    }

    /// <summary>Reweights until the fit moves by less than its own sampling error.</summary>
    [MethodImpl(Simd.Hot)]
    private void Polish(double[][] basis, double[] residuals, double scale)
    {
        using RowBuffer buffer = new(residuals.Length);
        Span<double> weights = buffer.Values;
        double nuSquares = StudentFit.Nu * scale * scale;
        for (int turn = 0; turn < MostTurns; turn++)
        {
            sample.Block.Workload.ThrowIfCancelled();
            for (int i = 0; i < weights.Length; i++) weights[i] = nuSquares / (nuSquares + residuals[i] * residuals[i]);
            if (WeightedStep.Apply(basis, weights, residuals) < basis.Length * scale * scale) return;
        }
    }

    /// <summary>On the mean's columns and then the pieces; zero for one that the subset cannot tell apart.</summary>
    private double[] Regress(double[] values, List<CurveColumn> pieces)
    {
        IEnumerable<double[]> mean = Design.Mean.Columns.Select(regressors.Subset.Of);
        IEnumerable<double[]> columns = mean.Concat(pieces.Select(piece => regressors.Evaluate(piece)));
        Basis basis = new(values.Length);
        bool[] isKept = [.. columns.Select(column => basis.TryAdd(column, ColumnMagnitude))];
        Queue<double> found = new(basis.Coefficients(basis.Project(values)));
        return Array.ConvertAll(isKept, kept => kept ? found.Dequeue() : 0);
    }

    private double[] OnAllRows(List<CurveColumn> pieces, double[] coefficients)
    {
        double[] sum = new double[Design.N];
        foreach (var pair in Enumerable.Range(0, pieces.Count).GroupBy(j => (pieces[j].X, pieces[j].Partner)))
        {
            double[] x = pair.Key.X.OnAllRows();
            double[]? partner = pair.Key.Partner?.OnAllRows();
            foreach (int j in pair) pieces[j].AddTo(sum, coefficients[j], x, partner);
        }
        return Design.Weighted(sum);
    }
}
