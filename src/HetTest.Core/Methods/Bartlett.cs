using HetTest.Core.Modelling;
using HetTest.Core.Numerics;
using HetTest.Core.Sampling;

namespace HetTest.Core.Methods;

/// <summary>
/// Bartlett (1937): (ν log s² − Σ νⱼ log sⱼ²) / (1 + (Σ 1/νⱼ − 1/ν) / (3(g − 1))), χ² on g − 1.
/// Each of the g categories has variance sⱼ² on νⱼ = nⱼ − 1, and s² on ν pools them.
/// </summary>
internal sealed class Bartlett(Design design) : CategoryTest(design, usesDeviations: false)
{
    public override double Evaluate(Sample sample)
    {
        double[] deviations = Deviations(sample, aboutMedian: false);
        if (Constant(deviations, sample) >= 0) return double.NaN;
        double logs = 0, reciprocals = 0, degrees = deviations.Length - Names.Length;
        double pooled = Vectors.Dot(deviations, deviations) / degrees;
        for (int j = 0; j < Names.Length; j++)
        {
            Span<double> category = Members(deviations, j);
            logs += (category.Length - 1) * Math.Log(pooled * (category.Length - 1) / Vectors.Dot(category, category));
            reciprocals += 1.0 / (category.Length - 1);
        }
        return Math.Max(0, logs) / (1 + (reciprocals - 1 / degrees) / (3 * (Names.Length - 1)));
    }

    public override HetTestException Explain(Sample sample) => new(ErrorId.UndefinedStatistic,
        $"Category {Wording.Quote(Names[Constant(Deviations(sample, aboutMedian: false), sample)])} has zero variance, whose logarithm Bartlett's test needs. Use BrownForsythe.");

    private int Constant(double[] deviations, Sample sample)
    {
        for (int j = 0; j < Names.Length; j++)
        {
            if (Vectors.MaxAbs(Members(deviations, j)) <= sample.Resolution) return j;
        }
        return -1;
    }
}
