using System.Text;
using HetTest.Core.Input;
using HetTest.Core.Input.Summaries;
using HetTest.Core.Modelling;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace HetTest.Core.Tests;

/// <summary>Rows of means, standard deviations and the like. A slash stands for a line end.</summary>
public class StatisticRowsTests
{
    private const string A = "a,1,1.5/a,2,2.25/a,3,2.5/a,4,4.75/";
    private const string B = "b,5,4/b,6,7.5/b,7,5.25/b,8,10.5/";

    private static ModelData Read(string rows, ModelRequest request = null) =>
        FromBytes(Encoding.UTF8.GetBytes($"g,x,y/{rows}".Replace('/', '\n')), request ?? new() { Formula = "y ~ x" });

    [Theory]
    [InlineData(A + B + "Mean,4.5,4.781/SD,2.449,3.007/%RSD,54.4,62.9")]
    [InlineData(A + B + "n,8,8/Average,4.5,4.8/Std. Dev.,2.4,3.0/CV (%),54.4%,62.9%/SEM,0.87,1.06/95% CI,2.05,2.51")]
    [InlineData(A + B + "count,8,8/mean,4.5,4.78/min,1,1.5/25%,2.75,2.44/50%,4.5,4.38/75%,6.25,5.81/max,8,10.5")]
    [InlineData(A + B + "x\u0304,4.5,4.78/s,2.449,3.007")]
    [InlineData(A + B + "StdDevp,2.291,2.813")]
    [InlineData(A + B + "Min,1,1.5")]
    [InlineData(A + B + "Median,4.5,4.4")]
    [InlineData(A + B + "Overall,4.5,4.78")]
    [InlineData(A + B + "Mean of runs 1-8,9,4.78125")]
    [InlineData(A + B + "平均,4.5,4.78")]
    [InlineData(A + B + ",Mean,4.78/,SD,3.01/,n,8")]
    [InlineData(A + B + "Sum,36,38.25/Mean,4.5,4.78")]
    [InlineData(A + "Mean,2.5,2.8/" + B)]
    [InlineData("Mean,4.5,4.78/SD,2.45,3.01/" + A + B)]
    [InlineData(A + "Mean,2.5,2.75/SD,1.29,1.40/" + B + "Mean,6.5,6.81/SD,1.29,2.85/Grand mean,4.5,4.78")]
    public void They_are_left_out_with_a_warning(string rows)
    {
        ModelData data = Read(rows);
        Assert.Equal([1.5, 2.25, 2.5, 4.75, 4, 7.5, 5.25, 10.5], data.Frames[0].Numbers("y"));
        Assert.IsType<SummariesLeftOut>(Assert.Single(data.DataWarnings));
    }

    [Fact]
    public void So_they_are_under_stacked_columns_and_for_each_level()
    {
        Assert.Equal(16, Read(A + B + "Mean,4.5,4.78", new() { Stack = ["x", "y"] }).RowCount);
        Assert.Equal(8, Read(A + B + "a,Mean,2.75/b,Mean,6.81", new() { Formula = "y ~ x + g" }).RowCount);
    }

    [Fact]
    public void Large_ones_may_be_rounded_to_three_digits() =>
        Assert.Equal(3, Read("a,1,120456/a,2,131002/a,3,151987/Mean,2,134000").RowCount);

    [Fact]
    public void Their_labels_make_no_category_of_a_few_numbers() =>
        Assert.Equal([1, 2, 3], Read(",1,2/,2,4/,3,9/,Mean,5/,SD,3.6/,Min,2/,Max,9").Frames[0].Numbers("x"));

    [Theory]
    [InlineData(A + "Mean,9,3/" + B, 9, "")]
    [InlineData(A + B + "Max,9,12", 9, "")]
    [InlineData(A + B + "Std 1,1,2/Std 2,2,3/Mean,3.9,4.33", 10, "left out")]
    [InlineData("Mean,9,3/" + A + B + "Mean,5,4.583", 9, "left out")]
    [InlineData(A + B + "Mean,4.5,7", 9, "does not sum up")]
    [InlineData(A + B + ",4.5,4.781", 9, "the mean of other rows")]
    [InlineData(A + B + "Mean,4.5,4.78/Limit,5,6", 9, "stands under")]
    public void An_observation_stays_whatever_its_name(string rows, int count, string warning)
    {
        ModelData data = Read(rows);
        Assert.Equal(count, data.RowCount);
        if (warning == "") Assert.Empty(data.DataWarnings);
        else Assert.Contains(warning, data.DataWarnings[^1].Text);
    }

    [Fact]
    public void Summaries_are_nearly_always_found_and_namesakes_seldom_lost()
    {
        Random random = new(1);
        Func<double>[] draws =
        [
            () => random.Next(1, 6),
            () => Math.Round(Normal.Sample(random, 50, 2), 2),
            () => Math.Round(LogNormal.Sample(random, 2, 1), 1),
        ];
        foreach (Func<double> draw in draws)
        {
            (int missed, int lost) = (0, 0);
            for (int i = 0; i < 300; i++)
            {
                double[] x = [.. Enumerable.Range(0, 6 + i % 30).Select(_ => draw())];
                double[] summaries = [Math.Round(x.Mean(), 1 + i % 3), Math.Round(x.StandardDeviation(), 1 + i % 3)];
                string[] labels = [.. x.Select(_ => "run"), "Mean", "SD"];
                if (LeftOut([.. x, .. summaries], labels) != 2) missed++;
                if (LeftOut(x, ["TX", "SD", "Max", "NY", "Mean"]) > 0) lost++;
            }
            Assert.True(missed <= 1 && lost <= 6, $"{missed} missed, {lost} lost");
        }
    }

    private static int LeftOut(double[] cells, string[] labels)
    {
        Sheet sheet = new Sheet().Unused(labels).Numbers(cells);
        sheet.Settle();
        return sheet.RowsThatAre(RowStatus.Summary).Length;
    }
}
