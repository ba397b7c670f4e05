using HetTest.Core.Modelling;
using HetTest.Core.Numerics;
using HetTest.Core.Sampling;

namespace HetTest.Core.Methods;

/// <summary>
/// O'Brien (1979): the one-way F statistic of r = ((m − 1.5) m (e − ē)² − ½ (m − 1) s²) / ((m − 1)(m − 2)), for a
/// category of m rows with mean ē and variance s². The mean of a category's r is its s².
/// </summary>
internal sealed class OBrien : CategoryTest
{
    public OBrien(Design design)
        : base(design)
    {
        if (NameOfSize(2) is { } pair)
        {
            throw new HetTestException(
                ErrorId.TooFewRows,
                $"Too few rows: O'Brien's test needs three in each category, and {pair} has two. " +
                "Merge or remove it, or use Bartlett.");
        }
        Null = new FDistribution(Categories.Count - 1, design.N - Categories.Count);
    }

    public override double Evaluate(Sample sample)
    {
        using RowBuffer buffer = new(sample.N);
        Span<double> r = Distances(sample, Centre.Mean, buffer);
        double roundingOfSquares = 4 * sample.Resolution * Vectors.MaxAbs(r);
        Vectors.Multiply(r, r, r);
        for (int j = 0; j < Categories.Count; j++) Transform(Categories.Members(r, j));
        return Categories.OneWayF(r, roundingOfSquares);
    }

    private static void Transform(Span<double> squares)
    {
        double m = squares.Length;
        double sumOfSquares = Vectors.Sum(squares);
        foreach (ref double square in squares)
        {
            square = ((m - 1.5) * m * square - sumOfSquares / 2) / ((m - 1) * (m - 2));
        }
    }
}
