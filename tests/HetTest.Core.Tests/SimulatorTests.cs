using HetTest.Core.Analyses;
using HetTest.Core.Methods;
using HetTest.Core.Modelling;
using HetTest.Core.Numerics;
using HetTest.Core.Sampling;

namespace HetTest.Core.Tests;

/// <summary>What must hold of every simulation, whatever its method.</summary>
public class SimulatorTests
{
    [Theory]
    [InlineData("MonteCarlo")]
    [InlineData("Bootstrap")]
    public void The_number_of_threads_changes_nothing_and_the_seed_does(string method)
    {
        ModelData table = Shipped("delivery", "Time ~ Cases + Distance");
        TestOutcome[] Run(int seed, int threads) =>
            Test(table, new TestPlan(["All"]) { PValues = new(Enum.Parse<PValueMethod>(method), 500, seed) }, threads);

        TestOutcome[] results = Run(seed: 1, threads: 1);
        Assert.Equal(Figures(results), Figures(Run(seed: 1, threads: 5)));
        Assert.NotEqual(results.Select(test => test.PValue), Run(seed: 2, threads: 1).Select(test => test.PValue));
    }

    [Fact]
    public void A_fit_shared_out_among_threads_is_the_same_as_on_one()
    {
        ModelData table = TableOf(RandomData(new(1), 160_000, 2, delta: 1), "y ~ x1 + x2");
        TestPlan plan = new(LikelihoodMethods);
        Assert.Equal(Figures(Test(table, plan, threads: 1)), Figures(Test(table, plan, threads: 3)));
    }

    [Fact]
    public void Monte_Carlo_p_values_are_uniform_under_the_null()
    {
        // With 19 replicates an exact p-value takes each of 1/20, 2/20, ..., 1 with equal chance.
        const int Values = 20;
        const int Expected = 100;
        Random random = new(5);
        var data = RandomData(random, 16, 2);
        string[] methods = ["LikelihoodRatio", Catalogue.Default, "Koenker", "Arch"];
        int[][] counts = Array.ConvertAll(methods, _ => new int[Values]);
        for (int sample = 0; sample < Values * Expected; sample++)
        {
            data["y"] = Normals(random, 16);
            TestPlan plan = new(methods) { PValues = new(PValueMethod.MonteCarlo, Values - 1, sample) };
            TestOutcome[] results = Test(TableOf(data, "y ~ x1 + x2 | x1"), plan);
            for (int m = 0; m < methods.Length; m++) counts[m][(int)Math.Round(Values * results[m].PValue) - 1]++;
        }
        foreach (int[] cells in counts)
        {
            double misfit = cells.Sum(count => Math.Pow(count - Expected, 2) / Expected);
            Assert.InRange(new ChiSquaredDistribution(Values - 1).UpperTail(misfit), 0.001, 1);
        }
    }

    private static IEnumerable<object> Figures(TestOutcome[] tests) =>
        tests.Select(object (test) => (test.Method, test.Statistic, test.PValue, test.Simulation, test.Note));
}
