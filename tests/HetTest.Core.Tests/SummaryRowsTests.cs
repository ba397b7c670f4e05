using HetTest.Core.Input;
using HetTest.Core.Input.Summaries;
using MathNet.Numerics.Distributions;

namespace HetTest.Core.Tests;

/// <summary>Lines of totals, which would give a wrong number that looks right.</summary>
public class SummaryRowsTests
{
    private static Sheet Settled(Sheet sheet)
    {
        sheet.Settle();
        return sheet;
    }

    /// <summary>Rows such as "3|4|Total=7", with the labels in an unused column.</summary>
    private static Sheet Labelled(string rows)
    {
        string[][] cells = [.. rows.Split('|').Select(row => row.Split('='))];
        string[] labels = [.. cells.Select(row => row.Length > 1 ? row[0] : "item")];
        return Settled(new Sheet().Unused(labels).Numbers(cells.Select(row => row[^1]).ToArray()));
    }

    [Theory]
    [InlineData("3|4|Total=7", new[] { 3 })]
    [InlineData("GRAND TOTAL:=12|3|4|5", new[] { 1 })]
    [InlineData("3|4|Total=18|5|6", new[] { 3 })]
    [InlineData("3|-9|NA|2|Summe=-4", new[] { 5 })]
    [InlineData("3|-5|2|Итого=0", new[] { 4 })]
    [InlineData("33.3%|33.3%|33.3%|合計=100%", new[] { 4 })]
    [InlineData("3|4|I alt=7", new[] { 3 })]
    [InlineData("3|4|East total=7|5|West total=5|Grand total=12", new[] { 3, 5, 6 })]
    [InlineData("Total=18|Sous-total=7|3|4|Sous-total=11|5|6", new[] { 1, 2, 5 })]
    [InlineData("1|2|小計=3|4|小計=4|計=7|5|6|小計=11|計=11|総計=18", new[] { 3, 5, 6, 9, 10, 11 })]
    [InlineData("3|Total Energies=9|4|Total=16", new[] { 4 })]
    [InlineData("3|4|5|Total=12|Average=4|Max=5", new[] { 4, 5, 6 })]
    [InlineData("3|4|5|Average=4|Total=12", new[] { 4, 5 })]
    [InlineData("3|Average=4|5|Total=12", new[] { 4 })]
    public void A_total_by_label_and_arithmetic_is_left_out(string rows, int[] expected)
    {
        Sheet sheet = Labelled(rows);
        Assert.Equal(expected, sheet.RowsThatAre(RowStatus.Summary));
        Assert.IsType<SummariesLeftOut>(Assert.Single(sheet.Log.DataWarnings));
    }

    [Theory]
    [InlineData("3|8|4|Total=40")]
    [InlineData("3|8|4|6|9|2|Total=12|Total=10|Total=10")]
    public void A_label_without_plain_arithmetic_draws_a_doubt(string rows)
    {
        Sheet sheet = Labelled(rows);
        Assert.Empty(sheet.RowsThatAre(RowStatus.Summary));
        Assert.IsType<UnconfirmedSummaries>(Assert.Single(sheet.Log.DataWarnings));
    }

    [Theory]
    [InlineData("3|8|Total=6|4|9")]
    [InlineData("3|8|4|Total Energies=6")]
    [InlineData("3|4|Total=7|9|2|8|5|1")]
    [InlineData("3|8|4|Max=5")]
    [InlineData("3|Mean=8|4|6")]
    public void An_observation_with_such_a_name_is_left_alone(string rows) => Assert.Empty(Labelled(rows).Log.Warnings);

    [Fact]
    public void The_label_may_stand_among_numbers_or_levels()
    {
        Assert.Equal([1, 2, 5], new Sheet().Numbers("1|2|5|Total").Numbers("-1|1|2|2", "y").Values());
        Assert.Equal([1, 2], new Sheet().Numbers("1|2|-").Numbers("3|4|7", "y").Unused("a|b|Total").Values());
        Assert.Equal("a|b", new Sheet().Numbers("3|4|7").Categories("a|b|Total").Levels());
        Fails(ErrorId.NotANumber, new Sheet().Numbers("1|2|5|Total").Numbers("3|4|5|6", "y").Values);
        Fails(ErrorId.NotANumber, new Sheet().Numbers("1|oops|5|Total").Numbers("3|4|5|12", "y").Values);
    }

    [Fact]
    public void The_arithmetic_may_stand_in_an_unused_column() =>
        Assert.Equal([2, 4], new Sheet().Unused("a|b|Total").Unused("10|30|40", "units").Numbers("2|4|3.5").Values());

    [Fact]
    public void Totals_are_found_far_down_a_table()
    {
        double[] amounts = Uniforms(new(1), 3000);
        object[] names = [.. amounts.Select((_, i) => $"shop {i}"), "Total"];
        object[] ids = [.. amounts.Select((_, i) => i), "Total"];
        double[] withSum = [.. amounts, amounts.Sum()];
        Assert.Equal(amounts, new Sheet().Numbers(withSum).Unused(names).Values());
        Assert.Equal(amounts, new Sheet().Unused(ids).Numbers(withSum).Values());
        Assert.Equal(amounts, new Sheet().Numbers(withSum).Numbers(ids, "id").Values());
    }

    [Theory]
    [InlineData("3|9|4|7|5|6|34", "Row 7 looks")]
    [InlineData("3|3|4|7|5|6|28", "Row 7 looks")]
    [InlineData("1|2|9|1|2|15", "Row 6 looks")]
    [InlineData("3|4|5|12", "Row 4 looks")]
    [InlineData("3|9|4|7|5|6|34|5.67|3|9", "Row 7 looks")]
    [InlineData("34|3|9|4|7|5|6", "Row 1 looks")]
    [InlineData("0.31|0.92|NA|0.45|0.77|0.52|2.971", "Row 7 looks")]
    [InlineData("3|9|4|7|23|5|6|8|2|21", "Rows 5, 10 look")]
    [InlineData("3|9|12|7|7|5|6|8|19|38", "Rows 3, 5, 9, 10 look")]
    [InlineData("44|23|3|9|4|7|21|5|6|8|2", "Rows 1, 2, 7 look")]
    public void Arithmetic_without_a_label_draws_a_doubt(string cells, string expected)
    {
        Sheet sheet = Settled(new Sheet().Numbers(cells));
        Assert.StartsWith(expected, Assert.Single(sheet.Log.DataWarnings).Text);
        Assert.Empty(sheet.RowsThatAre(RowStatus.Summary));
    }

    [Fact]
    public void Ordinary_rows_are_seldom_taken_for_totals()
    {
        Random random = new(1);
        Func<double>[] draws =
        [
            () => Poisson.Sample(random, 1),
            () => Poisson.Sample(random, 6),
            () => Normal.Sample(random, 0, 1),
            () => Math.Round(LogNormal.Sample(random, 2, 1.5)),
            () => Math.Round(Exponential.Sample(random, 1), 1),
        ];
        foreach (Func<double> draw in draws)
        {
            double[][] samples = [.. Enumerable.Range(0, 1000).Select(i => Draw(draw, 8 + i % 25))];
            int doubted = samples.Count(sample => Settled(new Sheet().Numbers(sample)).Log.DataWarnings.Count > 0);
            Assert.InRange(doubted, 0, 3);

            // One oil company among others.
            IEnumerable<Sheet> sheets = samples.Select(sample => new Sheet().Numbers(sample).Unused("BP|Total|Eni"));
            int leftOut = sheets.Count(sheet => Settled(sheet).Statuses.Contains(RowStatus.Summary));
            Assert.InRange(leftOut, 0, 3);
        }
    }

    private static double[] Draw(Func<double> draw, int count) => [.. Enumerable.Range(0, count).Select(_ => draw())];
}
