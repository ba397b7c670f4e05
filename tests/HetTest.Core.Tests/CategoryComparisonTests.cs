using HetTest.Core.Analyses;
using HetTest.Core.Analyses.Comparisons;
using HetTest.Core.Fitting;
using HetTest.Core.Modelling;
using HetTest.Core.Modelling.Formulas;

namespace HetTest.Core.Tests;

/// <summary>The expected values are from R: oneway.test, ptukey and p.adjust.</summary>
public class CategoryComparisonTests
{
    private static readonly string[] ThreeLevels = [.. "aaaaaabbbbbbcccccc".Select(letter => $"{letter}")];

    [Fact]
    public void Welchs_test_and_the_pairs_agree_with_R_on_levels_of_unequal_size()
    {
        CategoryOutcome months = Compare(Shipped("airquality", "Ozone ~ C(Month)"));
        Close(8.0266761837, months.Means.Statistic, 1e-9);
        Close(42.668201053, months.Means.Null.DenominatorDegreesOfFreedom.Value, 1e-9);
        Close(6.4390842025e-05, months.Means.PValue, 1e-8);

        PairOutcome mayToAugust = months.Pairs[2];
        Assert.Equal(("5", "8"), (mayToAugust.First, mayToAugust.Second));
        Close(36.34615384615, mayToAugust.Difference, 1e-10);
        Close(10.8494082450, mayToAugust.Difference - mayToAugust.HalfWidth, 1e-7);
        Close(0.00192071793337, mayToAugust.PValue, 1e-6);
        Close(1.78547551893, mayToAugust.SpreadRatio, 1e-10);
        Close(0.033359846273, mayToAugust.SpreadPValue, 1e-8);
        Close(0.084329252560, months.Pairs[^1].SpreadPValue, 1e-8);
    }

    [Fact]
    public void With_weights_it_agrees_with_the_REML_fit_and_the_test_of_spreads()
    {
        Random random = new(3);
        Dictionary<string, Array> data = new()
        {
            ["g"] = ThreeLevels,
            ["y"] = Normals(random, 18),
            ["w"] = Array.ConvertAll(Uniforms(random, 18), value => 1 + 50 * value),
        };
        ModelData table = TableOf(data, new ModelRequest { Formula = "y ~ g - 1", Weight = "w" });
        CategoryOutcome outcome = Compare(table);
        Close(Test(table, "BrownForsythe")[0].PValue, outcome.SpreadPValue, 1e-10);

        LikelihoodEstimate fit = LikelihoodEstimate.Of(DesignOf(table), Estimator.Reml, Work());
        foreach ((int j, LevelOutcome level) in outcome.Levels.Index())
        {
            Close(fit.Regression.Coefficients()[j], level.Mean, 1e-9);
            Close(fit.Sigma * fit.Regression.Unit / fit.Regression.Roots[6 * j], level.StandardDeviation, 1e-6);
        }
    }

    [Theory]
    [InlineData(1e9, 1)]
    [InlineData(0, 1e-250)]
    [InlineData(0, -1e250)]
    public void No_p_value_depends_on_the_origin_or_units(double shift, double factor)
    {
        double[] values = Array.ConvertAll(Normals(new(1), 18), value => Math.Round(100 * value));
        CategoryOutcome plain = Compare(ThreeLevels, values);
        CategoryOutcome moved = Compare(ThreeLevels, Array.ConvertAll(values, value => (value + shift) * factor));
        Close(plain.Means.PValue, moved.Means.PValue, 1e-7);
        Close(plain.SpreadPValue, moved.SpreadPValue, 1e-7);
        Close(Math.Abs(factor) * plain.Pairs[1].HalfWidth, moved.Pairs[1].HalfWidth, 1e-7);
    }

    [Fact]
    public void The_limits_hold_for_all_pairs_at_once_when_the_small_level_is_the_noisy_one()
    {
        const int Groups = 2000;
        int[] levels = [.. Enumerable.Repeat(0, 6), .. Enumerable.Repeat(1, 12), .. Enumerable.Repeat(2, 22)];
        int[] rows = [.. Enumerable.Range(0, 40 * Groups)];
        double[] errors = Normals(new(1), rows.Length);
        Dictionary<string, Array> data = new()
        {
            ["set"] = Array.ConvertAll(rows, row => row / 40),
            ["g"] = Array.ConvertAll(rows, row => levels[row % 40]),
            ["y"] = Array.ConvertAll(rows, row => errors[row] * (levels[row % 40] == 0 ? 4 : 1)),
        };
        ModelData table = TableOf(data, new ModelRequest { Formula = "y ~ C(g)", GroupBy = ["set"] });
        CategoryOutcome[] outcomes = [.. CategoryAnalysis.Run(table, 0.95, Work(2)).SelectMany(set => set.Results)];
        int misses = outcomes.Count(set => set.Pairs.Any(pair => Math.Abs(pair.Difference) > pair.HalfWidth));
        Assert.InRange(misses, 0.035 * Groups, 0.065 * Groups);
        Assert.Equal(misses, outcomes.Count(set => set.Pairs.Any(pair => pair.PValue < 0.05)));
    }

    [Theory]
    [InlineData(1, 0, "no evidence that the spreads differ. There is no evidence that the means differ.")]
    [InlineData(1, 9, "The means differ: 'b' is highest, 'a' is lowest, and 2 of the 3 pairs differ clearly.")]
    [InlineData(20, 0, "'b' is the noisiest, with 20 times the standard deviation of 'a'.")]
    [InlineData(20, 0, "It is clearly noisier than every other level.")]
    public void The_finding_names_the_level_that_stands_out(double scale, double shift, string expected)
    {
        double[] pattern = [-3, -2, -1, 1, 2, 3];
        double[] values = [.. pattern, .. pattern.Select(value => shift + scale * value), .. pattern];
        Assert.Contains(expected, new CategoryFinding(Compare(ThreeLevels, values)).Text);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_narrow_difference_of_means_is_doubted_only_under_skew(bool isSkewed)
    {
        double[] many = [.. Enumerable.Range(0, 40).Select(i => isSkewed ? -Math.Log((i + 0.5) / 40) : i / 20.0)];
        double[] few = [0.1, 0.2, 0.4, 0.5, 0.7, 1.1];
        CategoryOutcome outcome = Compare([.. many.Select(_ => "a"), .. few.Select(_ => "b")], [.. many, .. few]);
        Assert.InRange(outcome.Means.PValue, 0.001, 0.05);
        Assert.Equal(isSkewed, outcome.Notes.Any(note => note.Text.Contains("skewed")));
    }

    [Fact]
    public void Levels_that_cannot_be_compared_are_named()
    {
        string Refusal(ErrorId id, string[] levels, double[] values) =>
            Fails(id, () => Compare(levels, values)).Message;
        Assert.Contains("'b' has only row 3", Refusal(ErrorId.TooFewRows, ["a", "a", "b"], [1, 2, 3]));
        Assert.Contains("only the level 'a'", Refusal(ErrorId.ConstantPredictor, ["a", "a"], [1, 2]));
        Refusal(ErrorId.ConstantResponse, ["a", "a", "b", "b"], [3, 3, 3, 3]);
    }

    [Fact]
    public void A_constant_level_is_the_limit_of_a_quiet_one()
    {
        double[] Values(double spread) => [1, 3, 4, 8, 2, 5, 9, 12, 7, 15, 8, 11, 2, 2, 2, 2, 2, 2 + spread];
        CategoryOutcome constant = Compare(ThreeLevels, Values(0));
        CategoryOutcome quiet = Compare(ThreeLevels, Values(1e-7));
        Close(quiet.Means.PValue, constant.Means.PValue, 1e-5);
        Close(quiet.SpreadPValue, constant.SpreadPValue, 1e-5);
        Assert.All(quiet.Pairs.Zip(constant.Pairs), two => Close(two.First.PValue, two.Second.PValue, 1e-5));
        Assert.Contains("no spread in 'c'", Notice.Join(constant.Notes));
    }

    [Fact]
    public void Two_constant_levels_make_no_pair()
    {
        CategoryOutcome outcome = Compare(["a", "a", "a", "b", "b", "c", "c"], [1, 2, 4, 0, 0, 5, 5]);
        Assert.Equal(["ab", "ac"], outcome.Pairs.Select(pair => pair.First + pair.Second));
        Assert.InRange(outcome.Means.PValue, 0.01, 1);
    }

    [Fact]
    public void Two_rows_per_level_compare_the_means_and_say_that_the_spreads_are_untested()
    {
        CategoryOutcome outcome = Compare(["a", "a", "b", "b"], [1.1, 2.3, 7.2, 11.9]);
        Close(outcome.Means.PValue, outcome.Pairs[0].PValue, 1e-7);
        Assert.Equal(1, outcome.SpreadPValue);
        Assert.Contains("cannot be tested", Notice.Join(outcome.Notes));
    }

    private static CategoryOutcome Compare(ModelData data) => Unwrap(CategoryAnalysis.Run(data, 0.95, Work()))[0];

    private static CategoryOutcome Compare(string[] levels, double[] values) =>
        Compare(TableOf(new() { ["g"] = levels, ["y"] = values }, "y ~ g"));
}
