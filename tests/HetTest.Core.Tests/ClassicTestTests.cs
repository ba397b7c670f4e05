using HetTest.Core.Analyses;
using HetTest.Core.Methods;
using HetTest.Core.Modelling;
using HetTest.Core.Numerics;

namespace HetTest.Core.Tests;

/// <summary>The expected values are from R: lm, embed, cor.test and oneway.test on the residuals.</summary>
public class ClassicTestTests
{
    [Theory]
    [InlineData(1, "", 98, "0.996")]
    [InlineData(3, "", 68, "0.0839")]
    [InlineData(2, "Temp", 69, "0.869")]
    public void Arch_warns_of_lags_across_dropped_rows(int lag, string orderBy, int unbrokenRows, string pValue)
    {
        ModelRequest request = new() { Formula = "Ozone ~ Wind", OrderBy = orderBy == "" ? null : orderBy };
        ModelData air = Shipped("airquality", request);
        TestOutcome result = Test(air, new TestPlan(["Arch"]) { Options = new(Lag: lag) })[0];
        string warning = Assert.Single(result.Reading.Warnings).Text;
        Assert.Contains($"affects {116 - lag - unbrokenRows} of its {116 - lag} rows", warning);
        Assert.Contains($"On true neighbours alone, p = {pValue}.", warning);
        Assert.Contains(warning, result.Note);
    }

    [Fact]
    public void Rows_of_other_groups_and_dropped_rows_at_the_ends_are_no_gap_for_Arch()
    {
        var alone = RandomData(new(1), 20, 1);
        Array Interleave(Array column) => column.Cast<object>().SelectMany(value => new[] { value, null }).ToArray();
        var mixed = alone.ToDictionary(pair => pair.Key, pair => Interleave(pair.Value));
        mixed["g"] = Enumerable.Range(0, 40).Select(row => row % 2 == 0 || row == 39 ? "a" : "b").ToArray();

        TestOutcome result = Test(TableOf(mixed, new ModelRequest { Formula = "y ~ x1", GroupBy = ["g"] }), "Arch")[0];
        Assert.Equal(1, result.Rows.DroppedCount);
        Assert.Equal(Test(TableOf(alone, "y ~ x1"), "Arch")[0].Statistic, result.Statistic);
        Assert.DoesNotContain("dropped row", result.Note ?? "");
    }

    [Fact]
    public void Arch_says_when_a_dropped_row_has_no_place_and_when_the_gaps_leave_too_few_rows()
    {
        var data = RandomData(new(1), 20, 1);
        data["t"] = Enumerable.Range(0, 20).Select(row => row == 7 ? null : (object)row).ToArray();
        ModelData ordered = TableOf(data, new ModelRequest { Formula = "y ~ x1", OrderBy = "t" });
        Assert.Contains("-OrderBy is missing in 1 dropped row", Test(ordered, "Arch")[0].Note);

        data["y"] = data["y"].Cast<object>().Select((value, row) => row % 2 == 0 ? value : null).ToArray();
        Assert.Contains("Too few true neighbours", Test(TableOf(data, "y ~ x1"), "Arch")[0].Note);
    }

    [Theory]
    [InlineData("Wooldridge", 0.74722739255)]
    [InlineData("Spearman", 0.13306414208)]
    public void Weights_scale_the_residuals_and_leave_the_variance_predictors(string method, double statistic)
    {
        Frame cars = Shipped("cars", "dist ~ speed").Frames[0];
        Dictionary<string, Array> data = new()
        {
            ["dist"] = cars.Numbers("dist"),
            ["speed"] = cars.Numbers("speed"),
            ["w"] = Array.ConvertAll(cars.Numbers("speed"), speed => 1 / speed),
        };
        ModelData weighted = TableOf(data, new ModelRequest { Formula = "dist ~ speed", Weight = "w" });
        Close(statistic, Test(weighted, method)[0].Statistic, 1e-9);
    }

    [Theory]
    [InlineData("Increasing", 0.01984111959)]
    [InlineData("Decreasing", 0.98015888041)]
    [InlineData("TwoSided", 0.03968223918)]
    public void Spearman_takes_either_side(string alternative, double pValue)
    {
        TestPlan plan = new(["Spearman"]) { Options = new(Alternative: Enum.Parse<Alternative>(alternative)) };
        Close(pValue, Test(Shipped("cars", "dist ~ speed"), plan)[0].PValue, 1e-8);
    }

    [Theory]
    [InlineData(1e-6)]
    [InlineData(0.025)]
    [InlineData(0.5)]
    [InlineData(0.9)]
    public void The_critical_values_of_Spearman_invert_its_tails(double probability)
    {
        Distribution correlation = new Spearman(DesignOf(Shipped("cars", "dist ~ speed")), new()).Null;
        Close(probability, correlation.UpperTail(correlation.UpperCritical(probability)), 1e-9);
        Close(probability, correlation.LowerTail(correlation.LowerCritical(probability)), 1e-9);
        Assert.Equal(0, correlation.UpperTail(1));
    }

    [Theory]
    [InlineData(21, 30, 5, "from row 21 to row 30, and is noisier")]
    [InlineData(1, 10, 5, "from row 1 to row 10, and is noisier")]
    [InlineData(51, 60, 5, "from row 51 to row 60, and is noisier")]
    [InlineData(21, 40, 0.1, "from row 21 to row 40, and is quieter")]
    public void RackauskasZuokas_finds_a_stretch_wherever_it_lies(int first, int last, double size, string note)
    {
        int[] rows = [.. Enumerable.Range(1, 60)];
        double Error(int row) => (row % 2 == 0 ? 1 : -1) * (row >= first && row <= last ? size : 1);
        Dictionary<string, Array> data = new() { ["t"] = rows, ["y"] = Array.ConvertAll(rows, Error) };
        TestPlan plan = new(["RackauskasZuokas"]) { PValues = new(Replicates: 199) };
        TestOutcome result = Test(TableOf(data, "y ~ 1 | t"), plan)[0];
        Assert.Contains(note, result.Note);
        Assert.True(result.IsRejected);
    }

    [Theory]
    [InlineData("OBrien", 5.2007911212, "")]
    [InlineData("Cochran", 0.44665447385, "Category 'F' has the largest variance.")]
    [InlineData("Hartley", 12.86868686869, "Category 'F' has the largest variance, and 'E' the smallest.")]
    public void Categories_may_differ_in_size(string method, double statistic, string note)
    {
        ModelData sprays = Shipped("sprays", "count ~ spray");
        Category spray = DesignOf(sprays).VarianceCategories()[0];
        double[] counts = sprays.Frames[0].Numbers("count");
        int[] rows = [.. Enumerable.Range(7, 65).Except([19, 20, 21])];
        ModelData uneven = Categories(Array.ConvertAll(rows, spray.LevelOf), Array.ConvertAll(rows, r => counts[r]));

        TestOutcome result = Test(uneven, new TestPlan([method]) { PValues = new(Replicates: 999) })[0];
        Close(statistic, result.Statistic, 1e-9);
        Assert.EndsWith(note, result.Note ?? "");
    }

    [Fact]
    public void A_category_without_spread_is_named_by_the_tests_that_cannot_take_it()
    {
        ModelData data = Categories(["a", "a", "a", "b", "b", "b"], [1, 2, 4, 0.3, 0.3, 0.3]);
        Assert.Contains("'b'", Fails(ErrorId.UndefinedStatistic, () => Test(data, "Hartley")).Message);
        Assert.Contains("'b'", Fails(ErrorId.UndefinedStatistic, () => Test(data, "Bartlett")).Message);
        Assert.Equal(1, Test(data, "Cochran")[0].Statistic);
    }

    [Theory]
    [InlineData("OBrien")]
    [InlineData("Wooldridge")]
    [InlineData("Levene")]
    public void Two_rows_per_category_are_too_few_for(string method)
    {
        ModelData pairs = Categories(["a", "a", "b", "b", "c", "c"], [1, 2, 4, 7, 3, 9]);
        Assert.Contains("use Bartlett", Fails(ErrorId.TooFewRows, () => Test(pairs, method)).Message);
    }

    private static ModelData Categories(string[] levels, double[] values) =>
        TableOf(new() { ["g"] = levels, ["y"] = values }, "y ~ g");
}
