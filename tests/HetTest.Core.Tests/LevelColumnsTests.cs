using HetTest.Core.Input;
using HetTest.Core.Input.Cells;
using HetTest.Core.Modelling;

namespace HetTest.Core.Tests;

/// <summary>How the cells of a column of categories are read.</summary>
public class LevelColumnsTests
{
    private static ModelData Predictor(string cells) => TableOf(new() { ["x"] = cells.Split('|') }, "~ x");

    [Theory]
    [InlineData("NA|EU|NA|EU|", "EU|NA")]
    [InlineData("A|B|3|A|B", "3|A|B")]
    [InlineData("b|B|a|a|b", "B|a|b")]
    [InlineData("caf\u00E9|cafe\u0301| tea |tea", "caf\u00E9|tea")]
    [InlineData("2026-03-14 AM|2026-03-14 PM", "2026-03-14 AM|2026-03-14 PM")]
    [InlineData("2026-03-14 batch|A-1404-1-2", "2026-03-14 batch|A-1404-1-2")]
    [InlineData("Run 2026-03-01 14:30:00|Lot 1204-02-07", "Lot 1204-02-07|Run 2026-03-01 14:30:00")]
    [InlineData("2026-03-01 14:30 A|2026-03-01 14:30 B", "2026-03-01 14:30 A|2026-03-01 14:30 B")]
    public void Text_columns_are_categories_in_ordinal_order(string cells, string levels)
    {
        Design design = DesignOf(Predictor($"{cells}|{cells}"));
        Assert.Equal(levels.Split('|'), design.VarianceCategories()[0].Levels);
    }

    [Fact]
    public void Many_numbers_among_one_frequent_word_are_not_taken_for_categories() =>
        Fails(ErrorId.NotANumber, () => Predictor("n.a.|n.a.|n.a.|n.a.|1.5|2.5|3.5"));

    [Fact]
    public void A_level_for_nearly_every_row_is_an_error()
    {
        string weights = string.Join('|', Enumerable.Range(0, 30).Select(i => $"{i % 28} kg"));
        Fails(ErrorId.TooManyLevels, () => DesignOf(Predictor(weights)));
    }

    [Theory]
    [InlineData("East|EAST|West", "different levels")]
    [InlineData("East|East.|West", "different levels")]
    [InlineData("M\uFFFDller|East|West", "-Encoding")]
    [InlineData("a|b|#N/A|a|b|a", "spreadsheet error '#N/A'")]
    [InlineData("a|b|NULL|a|.|b", "-MissingValue NULL, '.'")]
    [InlineData("Jan-25|Feb-25|Jan-25|Feb-25", "may hold a day or a year")]
    public void Doubtful_levels_draw_a_doubt(string cells, string part) =>
        Assert.Contains(part, Assert.Single(Predictor(cells).DataWarnings).Text);

    [Theory]
    [InlineData("Na|K|Ca")]
    [InlineData("Jan|Feb")]
    public void Sodium_and_plain_month_names_draw_none(string cells) => Assert.Empty(Predictor(cells).DataWarnings);

    [Theory]
    [InlineData("NA")]
    [InlineData("NULL")]
    [InlineData(".")]
    [InlineData("#N/A")]
    public void A_marker_that_a_numeric_column_uses_is_missing_among_levels_too(string marker)
    {
        Sheet[] sheets = [new Sheet().Numbers($"1|2|3|{marker}"), new Sheet().Unused($"1|2|3|{marker}")];
        foreach (Sheet sheet in sheets)
        {
            Assert.Equal("a|b", sheet.Categories($"a|{marker}|b|a").Levels());
            Assert.Contains(2, sheet.RowsThatAre(RowStatus.Incomplete));
            Assert.Empty(sheet.Log.Warnings);
        }
    }

    [Theory]
    [InlineData("1|2|NULL")]
    [InlineData("Asia|NA|EU")]
    [InlineData("NA")]
    public void Another_marker_or_another_category_shows_nothing(string other)
    {
        Sheet sheet = new Sheet().Categories("EU|NA|EU").Unused(other);
        Assert.Equal("EU|NA", sheet.Levels());
        Assert.IsType<MarkerAsLevel>(Assert.Single(sheet.Log.DataWarnings));
    }

    [Fact]
    public void Further_markers_are_missing_among_levels()
    {
        Sheet sheet = new() { MissingValues = ["NA", "unknown", "-9"] };
        Assert.Equal("a|1", sheet.Categories("NA|a|Unknown|-9|-9.0|-9.000|1").Levels());
        Assert.Empty(sheet.Log.Warnings);
    }

    [Fact]
    public void Every_row_keeps_its_own_among_very_many_levels()
    {
        Random random = new(1);
        string[] stems = ["", "a", "é", "a long name "];
        string[] cells = [.. Enumerable.Range(0, 20_000).Select(i => $"{stems[i % 4]}{random.Next(2000)}")];
        Column column = new Sheet().Categories(cells).Settle().Find("g");
        Assert.Equal(cells.Distinct(), column.Labels);
        Assert.Equal(cells, cells.Select((_, row) => column.Labels[column.CodeAt(row)]));
    }

    [Fact]
    public void Clusters_that_spell_one_whole_number_are_one()
    {
        Dictionary<string, Array> data = new()
        {
            ["y"] = Normals(new(1), 8),
            ["id"] = "1|1.0|1.00|TRUE|true|1.1|1.10|1.000".Split('|'),
        };
        Frame frame = TableOf(data, new ModelRequest { Formula = "y ~ 1", Cluster = "id" }).Frames[0];
        Assert.Equal([0, 0, 0, 1, 1, 2, 3, 4], frame.ClusterCodes());
    }

    [Fact]
    public void Negative_zero_is_zero()
    {
        object[] cells = [-0.0, 0, -0f, "-0", "−0", decimal.Negate(0), "-0.0", "0.0", "-0.5"];
        Assert.Equal("0|0.0|-0.5", new Sheet().Categories(cells).Levels());
    }
}
