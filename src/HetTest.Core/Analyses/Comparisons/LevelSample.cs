using HetTest.Core.Numerics;

namespace HetTest.Core.Analyses.Comparisons;

/// <summary>
/// What the comparisons need to know of one level's rows. A row of weight w has the level's variance over w.
/// </summary>
internal sealed class LevelSample
{
    /// <param name="values">At least two, of moderate size.</param>
    public LevelSample(string name, double[] values, double[] weights)
    {
        Name = name;
        Count = values.Length;

        // About the first value, so that a large common part costs no digits.
        double totalWeight = Vectors.Sum(weights);
        double[] offsets = Array.ConvertAll(values, value => value - values[0]);
        double meanOffset = Vectors.Dot(offsets, weights) / totalWeight;
        Mean = values[0] + meanOffset;

        Roots = Array.ConvertAll(weights, Math.Sqrt);
        Residuals = [.. offsets.Zip(Roots, (offset, root) => (offset - meanOffset) * root)];
        Rounding = Basis.Rounding * Vectors.MaxAbs(values) * Math.Sqrt(totalWeight / Count);
        Variance = Vectors.Dot(Residuals, Residuals) / (Count - 1);
        if (Math.Sqrt(Variance) <= Rounding) Variance = 0;
        VarianceOfMean = Variance / totalWeight;
        Skewness = IsConstant ? 0 : Residuals.Average(e => e * e * e) / Math.Pow(Variance, 1.5);

        double median = Sorting.Quantile(Sorting.Sorted(Residuals), 0.5);
        double[] distances = Array.ConvertAll(Residuals, residual => Math.Abs(residual - median));
        MeanDistance = distances.Average();
        DistanceSumOfSquares = distances.Sum(distance => (distance - MeanDistance) * (distance - MeanDistance));
    }

    public string Name { get; }

    public int Count { get; }

    public double Mean { get; }

    /// <summary>Of the weights.</summary>
    public double[] Roots { get; }

    public double[] Residuals { get; }

    /// <summary>That of a row of weight 1.</summary>
    public double Variance { get; }

    public bool IsConstant => Variance == 0;

    public double VarianceOfMean { get; }

    public double Skewness { get; }

    /// <summary>The size below which a spread is only the rounding of the data.</summary>
    public double Rounding { get; }

    /// <summary>The mean distance of the residuals from their median.</summary>
    public double MeanDistance { get; }

    /// <summary>That of those distances, about their mean.</summary>
    public double DistanceSumOfSquares { get; }
}
