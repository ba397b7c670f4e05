using HetTest.Core.Numerics;
using HetTest.Core.Sampling;
using MathNet.Numerics.Distributions;

namespace HetTest.Core.Tests;

public class RandomStreamTests
{
    [Fact]
    public void A_seed_gives_the_normal_numbers_that_it_always_has()
    {
        // So many draws take every path of the ziggurat, and one slip would shift all that follow.
        double[] draws = new double[100_000];
        new RandomStream(1, 2).FillNormal(draws);
        Close(0.2304634671867111, draws[^1], 1e-12);
        Close(-632.0089463620442, draws.Sum(), 1e-10);
    }

    [Fact]
    public void Normal_draws_follow_the_normal_distribution_into_its_tails()
    {
        const int Replicates = 200_000;
        double[] cuts = [.. Enumerable.Range(-42, 85).Select(i => i / 10.0)];
        double[] draws = new double[40];
        int[] counts = new int[cuts.Length + 1];
        for (int replicate = 0; replicate < Replicates; replicate++)
        {
            new RandomStream(1, replicate).FillNormal(draws);
            foreach (double draw in draws) counts[Sorting.CountBelow(cuts, draw)]++;
        }

        double[] levels = [0, .. cuts.Select(cut => Normal.CDF(0, 1, cut)), 1];
        double Expected(int cell) => Replicates * draws.Length * (levels[cell + 1] - levels[cell]);
        double misfit = counts.Select((count, cell) => Math.Pow(count - Expected(cell), 2) / Expected(cell)).Sum();
        Assert.InRange(new ChiSquaredDistribution(cuts.Length).UpperTail(misfit), 0.001, 0.999);
    }

    [Theory]
    [InlineData("StudentT")]
    [InlineData("Uniform")]
    [InlineData("Exponential")]
    public void The_other_error_distributions_pass_Kolmogorovs_test(string name)
    {
        const int N = 50_000;
        ErrorShape shape = Enum.Parse<ErrorShape>(name);
        Sample sample = new(null, 0, new double[N], new double[N]);
        RandomStream random = new(1, 0);
        new DistributedErrors(Vectors.Filled(N, 1), shape, 3).Draw(ref random, sample);

        double Cdf(double x) => shape switch
        {
            ErrorShape.StudentT => StudentT.CDF(0, 1, 3, x),
            ErrorShape.Uniform => 0.5 + x / Math.Sqrt(12),
            _ => Exponential.CDF(1, x + 1),
        };
        double largestGap = sample.Response.Order().Select((x, i) => Math.Abs(Cdf(x) - (i + 0.5) / N)).Max();
        Assert.InRange(largestGap * Math.Sqrt(N), 0, 1.95);
    }
}
