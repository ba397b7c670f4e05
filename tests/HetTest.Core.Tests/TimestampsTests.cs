using HetTest.Core.Input.Cells;
using HetTest.Core.Modelling;

namespace HetTest.Core.Tests;

public class TimestampsTests
{
    [Theory]
    [InlineData("05JAN2026:18:30:00|05jan26:18:30:00.000|05-JAN-26 06.30.00.000000 PM")]
    [InlineData("[05/Jan/2026:19:30:00 +0100]|05/Jan/2026:18:30:00")]
    [InlineData("Mon Jan  5 18:30:00 2026|Mon Jan 5 18:30:00 UTC 2026|Mon Jan 05 13:30:00 -0500 2026")]
    [InlineData("Mon Jan 05 2026 19:30:00 GMT+0100 (CET)|Jan  5 2026  6:30:00:000PM")]
    [InlineData("20260105T183000Z|20260105T1930+01|20260105_183000|20260105183000.0Z|20260105193000.000000+060")]
    [InlineData("2026-01-05_18-30-00|2026:01:05 18:30:00|2026-01-05 19:30:00 +0100 CET")]
    [InlineData(@"/Date(1767637800000)/|\/Date(1767637800000+0100)\/")]
    public void What_programs_write_is_a_time(string cells) => Assert.All(
        new Sheet().Numbers(cells).Values(), days => Within(Days.Of(new(2026, 1, 5, 18, 30, 0)), days, 1e-9));

    [Theory]
    [InlineData("31FEB2026:00:00:00")]
    [InlineData("20261305T000000Z")]
    [InlineData("20260105-000123")]
    [InlineData("2015Q4")]
    public void Codes_stay_text(string cell) => Assert.True(CellReader.IsWord(cell));

    [Theory]
    [InlineData("2015Q4|2015-q4|Q4 2015|4Q2015|2015m10|2015M10", "2015-10-01")]
    [InlineData("2015H2|2015-S2", "2015-07-01")]
    [InlineData("2021-W01", "2021-01-04")]
    [InlineData("2026-W01", "2025-12-29")]
    [InlineData("2021w2", "2021-01-08")]
    public void A_period_that_is_wanted_as_a_number_is_its_first_day(string cells, string day) => Assert.All(
        new Sheet().Numbers(cells).Values(), days => Assert.Equal(CellReader.Parse(day).Value, days));

    [Fact]
    public void Periods_are_levels_where_they_repeat_within_the_groups()
    {
        string[] quarters = [.. Enumerable.Range(0, 16).Select(i => $"{2015 + i % 8 / 4}Q{1 + i % 4}")];
        Dictionary<string, Array> data = new() { ["q"] = quarters, ["g"] = "aaaaaaaabbbbbbbb".ToCharArray() };
        bool IsCategory(params string[] groups)
        {
            ModelRequest request = new() { Formula = "~ q", NeedsResponse = false, GroupBy = groups };
            ModelData table = TableOf(data, request);
            return table.IsCategory(table.Formula.Predictors.Single());
        }

        Assert.True(IsCategory());
        Assert.False(IsCategory("g"));
    }

    [Fact]
    public void Times_in_no_known_form_are_levels_with_a_warning()
    {
        ModelData data = TableOf(new() { ["x"] = "Jan  5 00:00:00|Jan  6 00:00:00".Split('|') }, "~ x");
        Assert.Contains("no time in a known form", Assert.Single(data.DataWarnings).Text);
    }
}
