using HetTest.Core.Modelling;

namespace HetTest.Core.Tests;

public class TimeUnitsTests
{
    private static readonly Dictionary<string, Array> Row = new()
    {
        ["Day"] = new[] { "1970-01-11" },
        ["End"] = new[] { "1970-01-12" },
        ["Time"] = new[] { "12:00:00" },
    };

    [Theory]
    [InlineData("Day + Time", 10.5)]
    [InlineData("Time + Day", 10.5)]
    [InlineData("Day - Time/2", 9.75)]
    [InlineData("Day + (Time + Time)", 11)]
    [InlineData("(End - Day) - Time", 0.5)]
    [InlineData("End - Day > Time", 1)]
    [InlineData("Day + Time/86400", 10.5)]
    [InlineData("Day + Time/3600/24", 10.5)]
    [InlineData("Day + Time/(24*3600)", 10.5)]
    [InlineData("Time + Time", 86400)]
    [InlineData("Day * Time", 432000)]
    public void A_span_beside_a_date_counts_days_also_when_the_formula_is_read_back(string sum, double expected)
    {
        ModelData data = TableOf(Row, $"~ I({sum})");
        Assert.Equal([expected], data.Columns.Evaluate(data.Formula.Predictors.Single(), [0]));
        Assert.Equal(data.FormulaText, TableOf(Row, data.FormulaText).FormulaText);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void So_it_does_in_an_order(bool isOptional)
    {
        ModelRequest request = new() { Formula = "End ~ 1", OrderBy = "Day + Time", IsOrderOptional = isOptional };
        ModelData data = TableOf(Row, request);
        Assert.Equal([10.5], data.Columns.Evaluate(data.Model.OrderBy, [0]));
    }
}
