using CsCheck;
using HetTest.Core.Analyses;
using HetTest.Core.Methods;
using HetTest.Core.Modelling;
using HetTest.Core.Modelling.Formulas;

namespace HetTest.Core.Tests;

public class InvarianceTests
{
    private static readonly Gen<double> Size = Gen.Select(Gen.Double[-8, 8], Gen.Bool, (power, isNegative) => Math.Pow(10, power) * (isNegative ? -1 : 1));

    /// <summary>Whole numbers, which survive a shift by 1e8 exactly; d is 0 or 1.</summary>
    private static Dictionary<string, Array> Data(int seed)
    {
        Random random = new(seed);
        var data = RandomData(random, 60, 2, delta: 1).ToDictionary(pair => pair.Key, Array (pair) => ((double[])pair.Value).Select(value => Math.Round(1e4 * value)).ToArray());
        data["d"] = Uniforms(random, 60).Select(value => Math.Round(value)).ToArray();
        data["t"] = Uniforms(random, 60);
        return data;
    }

    private static TestOutcome[] All(Dictionary<string, Array> data) =>
        Test(TableOf(data, new ModelRequest { Formula = "y ~ x1 + x2 + d", OrderBy = "t" }), new TestPlan([Catalogue.All]) { PValues = new(Replicates: 1) });

    private static void Same(TestOutcome[] expected, TestOutcome[] actual)
    {
        Assert.Equal(21, expected.Length);
        Assert.Equal(expected.Select(test => (test.Method, test.DegreesOfFreedom)), actual.Select(test => (test.Method, test.DegreesOfFreedom)));
        foreach (var (one, other) in expected.Zip(actual)) Close(one.Statistic, other.Statistic, 1e-6, one.Method);
    }

    [Fact]
    public void No_statistic_depends_on_row_order() => Gen.Int[0, 1000].ForAll(40, seed =>
    {
        var data = Data(seed);
        int[] order = [.. Enumerable.Range(0, 60)];
        new Random(seed).Shuffle(order);
        Same(All(data), All(data.ToDictionary(pair => pair.Key, Array (pair) => order.Select(row => pair.Value.GetValue(row)).ToArray())));
    });

    [Fact]
    public void No_statistic_depends_on_the_origin_or_units_of_any_column() => Gen.Select(Gen.Int[0, 1000], Size.Array[4], Size.Array[4]).ForAll(150, drawn =>
    {
        var (data, moved) = (Data(drawn.Item1), Data(drawn.Item1));
        foreach ((int j, string name) in new[] { "y", "x1", "x2", "d" }.Index()) moved[name] = ((double[])data[name]).Select(value => (value + drawn.Item2[j]) * drawn.Item3[j]).ToArray();
        Same(All(data), All(moved));
    });

    [Fact]
    public void The_Linear_variance_function_does_not_depend_on_them_either() => Gen.Select(Size, Size).ForAll(30, drawn =>
    {
        var (data, moved) = (RandomData(new(4), 200, 2, delta: 1), RandomData(new(4), 200, 2, delta: 1));
        moved["x1"] = ((double[])data["x1"]).Select(value => (value + drawn.Item1 / 100) * drawn.Item2).ToArray();
        TestPlan plan = new(["BartlettLikelihoodRatio", Catalogue.Default]) { Function = new(VarianceKind.Linear, 2) };
        foreach (var (one, other) in Test(TableOf(data, "y ~ x1 + x2"), plan).Zip(Test(TableOf(moved, "y ~ x1 + x2"), plan))) Close(one.Statistic, other.Statistic, 1e-7);
    });

    [Fact]
    public void Collinearity_and_a_perfect_fit_are_found_whatever_the_origin_and_units() => Gen.Select(Size, Size).ForAll(200, drawn =>
    {
        var data = RandomData(new(1), 30, 2);
        data["sum"] = ((double[])data["x1"]).Zip((double[])data["x2"], (a, b) => (0.3 * a + b / 7 + drawn.Item1) * drawn.Item2).ToArray();
        Assert.Contains("'x1', 'x2'", Fails(ErrorId.CollinearPredictors, () => Test(TableOf(data, "y ~ x1 + x2 + sum"), "Koenker")).Message);
        Fails(ErrorId.CollinearPredictors, () => Test(TableOf(data, "y ~ sum + x1 + x2"), "Koenker"));
        Fails(ErrorId.PerfectFit, () => Test(TableOf(data, "sum ~ x1 + x2"), "Koenker"));
        Fails(ErrorId.PerfectFit, () => Test(TableOf(data, "x1 ~ sum + x2"), "Koenker"));
    });

    [Fact]
    public void Units_near_the_ends_of_the_floating_point_range_do_not_overflow()
    {
        var (data, moved) = (Data(1), Data(1));
        moved["y"] = ((double[])data["y"]).Select(value => value * 1e-250).ToArray();
        moved["x1"] = ((double[])data["x1"]).Select(value => value * 1e250).ToArray();
        Same(All(data), All(moved));
    }

    [Fact]
    public void Ties_in_the_data_stay_ties_for_Fligner_and_Killeen() => Gen.Select(Gen.Double[-1e4, 1e4], Size).ForAll(100, drawn =>
    {
        ModelData table = Shipped("sprays", "count ~ spray");
        Category sprays = DesignOf(table).VarianceCategories()[0];
        Dictionary<string, Array> data = new()
        {
            ["count"] = table.Frames[0].Numbers("count").Select(value => (value + drawn.Item1) * drawn.Item2).ToArray(),
            ["spray"] = Enumerable.Range(0, 72).Select(sprays.LevelOf).ToArray(),
        };
        Close(14.48278104, Test(TableOf(data, "count ~ spray"), "FlignerKilleen")[0].Statistic, 1e-8);
    });
}
