using HetTest.Core.Numerics;

namespace HetTest.Core.Fitting;

/// <summary>
/// Coefficients in the units of the data, with their covariance V = F F′. Only F is kept: x′Vx taken from V itself
/// loses twice as many digits as ‖F′x‖ does, which is all of them for a predictor that lies far from zero.
/// </summary>
/// <param name="Factor">F, with a row for each coefficient.</param>
/// <param name="Degrees">Those of each coefficient's t; infinite for the normal distribution.</param>
internal sealed record Estimates(string[] Terms, double[] Values, double[][] Factor, double[] Degrees)
{
    /// <summary>x′β.</summary>
    public double Combine(ReadOnlySpan<double> x) => Vectors.Dot(x, Values);

    public double StandardError(int coefficient) => RowMatrix.Length(Factor[coefficient]);

    /// <summary>V, row by row.</summary>
    public double[][] CovarianceMatrix() =>
        Array.ConvertAll(Factor, row => Array.ConvertAll(Factor, other => Vectors.Dot(row, other)));
}
