using MathNet.Numerics.Integration;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearRegression;
using MathNet.Numerics.Statistics;

namespace HetTest.Core.Tests;

/// <summary>The documented steps, with a truncated power basis, MathNet's QR and Simpson's rule.</summary>
internal sealed class DenseQuasiLikelihood(Matrix<double> x, Vector<double> y, Vector<double> weights)
{
    /// <summary>The integrated, modified and extended statistics.</summary>
    public double[] Statistics()
    {
        Vector<double> mean = MeanBy(weights);
        double pooled = Squares(mean).Average();
        for (int round = 1; ; round++)
        {
            Func<double, double> variance = BestSpline(mean, 0.05 * pooled);
            Vector<double> next = MeanBy(weights.PointwiseDivide(mean.Map(variance)));
            double change = Math.Sqrt((next - mean).PointwisePower(2) * weights / y.Count / pooled);
            if (round == 20 || change < 1e-5) return Summarise(mean, variance, pooled);
            mean = next;
        }
    }

    private Vector<double> MeanBy(Vector<double> rowWeights) =>
        x * WeightedRegression.Weighted(x, y, Matrix<double>.Build.DiagonalOfDiagonalVector(rowWeights));

    private Vector<double> Squares(Vector<double> mean) => (y - mean).PointwisePower(2).PointwiseMultiply(weights);

    private double SumOfRatios(Vector<double> mean, Func<double, double> variance) =>
        Squares(mean).PointwiseDivide(mean.Map(variance)).Sum();

    private Func<double, double> BestSpline(Vector<double> mean, double floor) =>
        Enumerable.Range(1, 15)
            .Select(segments => (Segments: segments, Variance: Spline(mean, segments, floor)))
            .MinBy(fit => SumOfRatios(mean, fit.Variance) + 2 * (fit.Segments + 2))
            .Variance;

    private Func<double, double> Spline(Vector<double> mean, int segments, double floor)
    {
        double low = mean.Minimum();
        double high = mean.Maximum();
        double Knot(int j) => mean.QuantileCustom((double)j / segments, QuantileDefinition.R7);
        double[] knots = [.. Enumerable.Range(1, segments - 1).Select(Knot)];
        Vector<double> Row(double a)
        {
            IEnumerable<double> cubic = Enumerable.Range(0, 4).Select(power => Math.Pow(a - low, power));
            IEnumerable<double> truncated = knots.Select(knot => Math.Pow(Math.Max(0, a - knot), 3));
            return Vector<double>.Build.Dense([.. cubic, .. truncated]);
        }
        var coefficients = Matrix<double>.Build.DenseOfRowVectors(mean.Select(Row)).QR().Solve(Squares(mean));
        return a => Math.Max(floor, Row(Math.Clamp(a, low, high)) * coefficients);
    }

    private double[] Summarise(Vector<double> mean, Func<double, double> variance, double pooled)
    {
        double Integral(int row) =>
            weights[row] * SimpsonRule.IntegrateComposite(a => (y[row] - a) / variance(a), mean[row], y[row], 8000);
        double integrated = 1 - 2 * Enumerable.Range(0, y.Count).Average(Integral);
        double modified = 1 - SumOfRatios(mean, variance) / y.Count;
        return [integrated, modified, modified - mean.Average(a => Math.Log(variance(a) / pooled))];
    }
}
