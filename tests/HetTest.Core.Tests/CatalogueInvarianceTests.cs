using CsCheck;
using HetTest.Core.Analyses;
using HetTest.Core.Methods;
using HetTest.Core.Modelling;

namespace HetTest.Core.Tests;

public class CatalogueInvarianceTests
{
    private const int Rows = 60;

    private static readonly Gen<double> Size = Gen.Select(
        Gen.Double[-8, 8], Gen.Bool, (power, isNegative) => Math.Pow(10, power) * (isNegative ? -1 : 1));

    private static readonly Gen<Change> Changes = Gen.Select(Size, Size, (shift, factor) => new Change(shift, factor));

    private static readonly string[] CategoryMethods =
        ["Bartlett", "Levene", "BrownForsythe", "FlignerKilleen", "OBrien", "Cochran", "Hartley"];

    [Fact]
    public void No_statistic_depends_on_row_order() => Gen.Int[0, 1000].ForAll(40, seed =>
    {
        var data = WholeNumbers(seed);
        int[] order = [.. Enumerable.Range(0, Rows)];
        new Random(seed).Shuffle(order);
        Array Reorder(Array column) => Array.ConvertAll(order, row => column.GetValue(row));
        AssertSameStatistics(data, data.ToDictionary(pair => pair.Key, pair => Reorder(pair.Value)));
    });

    [Fact]
    public void No_statistic_depends_on_the_origin_or_units_of_any_column() =>
        Gen.Select(Gen.Int[0, 1000], Changes.Array[4]).ForAll(150, drawn =>
        {
            (int seed, Change[] changes) = drawn;
            var moved = WholeNumbers(seed);
            foreach ((string name, Change change) in new[] { "y", "x1", "x2", "d" }.Zip(changes))
            {
                moved[name] = change.Of(moved[name]);
            }
            AssertSameStatistics(WholeNumbers(seed), moved);
        });

    [Fact]
    public void The_Linear_variance_function_does_not_depend_on_them_either() => Changes.ForAll(30, change =>
    {
        TestPlan plan = new(["BartlettLikelihoodRatio", Catalogue.Default]) { Function = new(VarianceKind.Linear, 2) };
        var data = RandomData(new(4), 200, 2, delta: 1);
        TestOutcome[] before = Test(TableOf(data, "y ~ x1 + x2"), plan);
        data["x1"] = (change with { Shift = change.Shift / 100 }).Of(data["x1"]);
        TestOutcome[] after = Test(TableOf(data, "y ~ x1 + x2"), plan);
        foreach (var (one, other) in before.Zip(after)) Close(one.Statistic, other.Statistic, 1e-7);
    });

    [Fact]
    public void Collinearity_and_a_perfect_fit_are_found_whatever_the_origin_and_units() =>
        Changes.ForAll(200, change =>
        {
            var data = RandomData(new(1), 30, 2);
            double[] sum = [.. ((double[])data["x1"]).Zip((double[])data["x2"], (a, b) => 0.3 * a + b / 7)];
            data["sum"] = change.Of(sum);
            string Refusal(ErrorId id, string formula) =>
                Fails(id, () => Test(TableOf(data, formula), "Koenker")).Message;

            Assert.Contains("'x1', 'x2'", Refusal(ErrorId.CollinearPredictors, "y ~ x1 + x2 + sum"));
            Refusal(ErrorId.CollinearPredictors, "y ~ sum + x1 + x2");
            Refusal(ErrorId.PerfectFit, "sum ~ x1 + x2");
            Refusal(ErrorId.PerfectFit, "x1 ~ sum + x2");
        });

    [Fact]
    public void Units_near_the_ends_of_the_floating_point_range_do_not_overflow()
    {
        var moved = WholeNumbers(1);
        moved["y"] = new Change(0, 1e-250).Of(moved["y"]);
        moved["x1"] = new Change(0, 1e250).Of(moved["x1"]);
        AssertSameStatistics(WholeNumbers(1), moved);
    }

    [Fact]
    public void Ties_in_the_data_stay_ties_and_no_test_of_categories_depends_on_origin_or_units()
    {
        ModelData table = Shipped("sprays", "count ~ spray");
        TestPlan plan = new(CategoryMethods) { PValues = new(Replicates: 1) };
        TestOutcome[] expected = Test(table, plan);
        Close(14.48278104, expected.Single(test => test.Method == "FlignerKilleen").Statistic, 1e-8);

        Category sprays = DesignOf(table).VarianceCategories()[0];
        Gen.Select(Gen.Double[-1e4, 1e4], Size, (shift, factor) => new Change(shift, factor)).ForAll(100, change =>
        {
            Dictionary<string, Array> data = new()
            {
                ["count"] = change.Of(table.Frames[0].Numbers("count")),
                ["spray"] = Enumerable.Range(0, 72).Select(sprays.LevelOf).ToArray(),
            };
            TestOutcome[] actual = Test(TableOf(data, "count ~ spray"), plan);
            foreach (var (one, other) in expected.Zip(actual)) Close(one.Statistic, other.Statistic, 1e-8, one.Method);
        });
    }

    /// <summary>Whole numbers survive a shift by 1e8 exactly. The column d is 0 or 1, and t gives an order.</summary>
    private static Dictionary<string, Array> WholeNumbers(int seed)
    {
        static Array Rounded(Array column, double scale) =>
            Array.ConvertAll((double[])column, value => Math.Round(scale * value));

        Random random = new(seed);
        var data = RandomData(random, Rows, 2, delta: 1).ToDictionary(pair => pair.Key, p => Rounded(p.Value, 1e4));
        data["d"] = Rounded(Uniforms(random, Rows), 1);
        data["t"] = Uniforms(random, Rows);
        return data;
    }

    private static TestOutcome[] TestAll(Dictionary<string, Array> data) => Test(
        TableOf(data, new ModelRequest { Formula = "y ~ x1 + x2 + d", OrderBy = "t" }),
        new TestPlan([Catalogue.All]) { PValues = new(Replicates: 1) });

    private static void AssertSameStatistics(Dictionary<string, Array> data, Dictionary<string, Array> changed)
    {
        TestOutcome[] expected = TestAll(data);
        TestOutcome[] actual = TestAll(changed);
        string[] methods = [.. Catalogue.InAll.Select(method => method.Name).Except(CategoryMethods)];
        Assert.Equal(methods, expected.Select(test => test.Method));
        Assert.Equal(methods, actual.Select(test => test.Method));
        foreach (var (one, other) in expected.Zip(actual))
        {
            Assert.Equal(one.DegreesOfFreedom, other.DegreesOfFreedom);
            Close(one.Statistic, other.Statistic, 1e-6, one.Method);
        }
    }

    /// <summary>Another origin, and other units.</summary>
    private sealed record Change(double Shift, double Factor)
    {
        public double[] Of(Array column) => Array.ConvertAll((double[])column, value => (value + Shift) * Factor);
    }
}
