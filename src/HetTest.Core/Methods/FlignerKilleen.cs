using HetTest.Core.Modelling;
using HetTest.Core.Sampling;
using MathNet.Numerics.Distributions;

namespace HetTest.Core.Methods;

/// <summary>
/// Fligner and Killeen (1976), about the medians: the distances are ranked, and scored Φ⁻¹(½ + rank / (2(n + 1))).
/// The statistic is the scores' sum of squares between the g categories, over their variance; χ² on g − 1.
/// </summary>
internal sealed class FlignerKilleen(Design design) : CategoryTest(design, usesDeviations: true)
{
    // Ties share their mean rank, which is a multiple of ½; so this is indexed by twice the rank.
    private readonly double[] scores = [.. Enumerable.Range(0, 2 * design.N + 1).Select(twice => Normal.InvCDF(0, 1, 0.5 + twice / (4.0 * (design.N + 1))))];

    public override double Evaluate(Sample sample)
    {
        double[] values = Deviations(sample, aboutMedian: true);
        (double[] sorted, int[] places) = sample.Block.Workspace(this, static block => Tuple.Create(new double[block.Design.N], new int[block.Design.N]));
        for (int i = 0; i < values.Length; i++) (sorted[i], places[i]) = (values[i], i);
        Array.Sort(sorted, places);

        // Distances that are equal in the data differ here by rounding, and must still be ties.
        double resolution = sample.Resolution;
        if (sorted[^1] - sorted[0] <= resolution) return double.NaN;
        for (int start = 0, end = 1; end <= sorted.Length; end++)
        {
            if (end < sorted.Length && sorted[end] - sorted[end - 1] <= resolution) continue;
            for (int i = start; i < end; i++) values[places[i]] = scores[start + end + 1];
            start = end;
        }
        (double between, double within) = SumsOfSquares(values);
        return (values.Length - 1) * between / (between + within);
    }
}
