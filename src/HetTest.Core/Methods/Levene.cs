using HetTest.Core.Modelling;
using HetTest.Core.Numerics;
using HetTest.Core.Sampling;

namespace HetTest.Core.Methods;

/// <summary>
/// Levene (1960): the one-way F statistic of the residuals' distances from their category's mean.
/// Brown and Forsythe (1974) take the median, which makes it safe for skewed errors.
/// </summary>
internal sealed class Levene : CategoryTest
{
    private readonly bool aboutMedian;

    public Levene(Design design, bool aboutMedian)
        : base(design, usesDeviations: true)
    {
        this.aboutMedian = aboutMedian;
        Null = new FDistribution(Names.Length - 1, design.N - Names.Length);
    }

    public override double Evaluate(Sample sample)
    {
        (double between, double within) = SumsOfSquares(Deviations(sample, aboutMedian));
        double meanSquare = within / Null!.DenominatorDegreesOfFreedom!.Value;
        return Math.Sqrt(meanSquare) > sample.Resolution ? between / Null.DegreesOfFreedom / meanSquare : double.NaN;
    }
}
