using MathNet.Numerics.Distributions;

namespace HetTest.Core.Tests;

/// <summary>Data that can be read as it stands, but would give a wrong number that looks right.</summary>
public class SuspicionTests
{
    private static IReadOnlyList<string> Cautions<T>(T[] x) => [.. TableOf(new() { ["x"] = x }, "~ x").Doubts.Select(doubt => doubt.Text)];

    [Theory]
    [InlineData("3 9 4 7 5 6 34", "Row 7 looks")]
    [InlineData("3 3 4 7 5 6 28", "Row 7 looks")]
    [InlineData("3 9 4 7 5 6 34 5.67 3 9", "Row 7 looks")]
    [InlineData("34 3 9 4 7 5 6", "Row 1 looks")]
    [InlineData("0.31 0.92 NA 0.45 0.77 0.52 2.971", "Row 7 looks")]
    [InlineData("3 9 4 7 23 5 6 8 2 21", "Rows 5, 10 look")]
    [InlineData("3 9 12 7 7 5 6 8 19 38", "Rows 3, 5, 9, 10 look")]
    [InlineData("44 23 3 9 4 7 21 5 6 8 2", "Rows 1, 2, 7 look")]
    public void Totals_and_subtotals_are_named(string cells, string expected) => Assert.StartsWith(expected, Assert.Single(Cautions(cells.Split(' '))));

    [Fact]
    public void Ordinary_columns_are_seldom_taken_for_totals()
    {
        Random random = new(1);
        Func<double>[] draws =
        [
            () => Poisson.Sample(random, 1), () => Poisson.Sample(random, 6), () => Normal.Sample(random, 0, 1), () => Math.Round(LogNormal.Sample(random, 2, 1.5)),
            () => Math.Round(Exponential.Sample(random, 1), 1),
        ];
        foreach (Func<double> draw in draws)
        {
            Assert.InRange(Enumerable.Range(0, 1000).Count(i => Cautions(Enumerable.Range(0, 8 + i % 25).Select(_ => draw()).ToArray()).Count > 0), 0, 3);
        }
    }

    [Theory]
    [InlineData("a|b|#N/A|a|b|a", "spreadsheet error '#N/A'")]
    [InlineData("Jan-25|Feb-25|Jan-25|Feb-25", "may hold a day or a year")]
    public void Doubtful_levels_get_a_caution(string cells, string expected) => Assert.Contains(expected, Assert.Single(Cautions(cells.Split('|'))));

    [Fact]
    public void North_America_and_plain_month_names_get_none() => Assert.Empty(Cautions(["NA", "EU", "Asia"]).Concat(Cautions(["Jan", "Feb"])));

    [Theory]
    [InlineData("12%|15|8%")]
    [InlineData("2%|0.5|1%")]
    [InlineData("12%|$0.10|8%")]
    public void A_percentage_that_has_lost_its_sign_is_an_error(string cells) => Fails(ErrorId.MixedFormats, () => Cautions(cells.Split('|')));

    [Fact]
    public void Fractions_and_zeros_may_stand_among_percentages() =>
        Assert.Equal([0.12, 0.15, 0, 1.5], TableOf(new() { ["x"] = new[] { "12%", "0.15", "0", "150%" } }, "~ x").Frames[0].Numbers("x"));
}
