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
    private readonly Centre centre;

    public Levene(Design design, Centre centre)
        : base(design)
    {
        RequireMoreThanPairs();
        this.centre = centre;
        Null = new FDistribution(Categories.Count - 1, design.N - Categories.Count);
    }

    public override double Evaluate(Sample sample)
    {
        using RowBuffer buffer = new(sample.N);
        return Categories.OneWayF(Distances(sample, centre, buffer), sample.Resolution);
    }
}
