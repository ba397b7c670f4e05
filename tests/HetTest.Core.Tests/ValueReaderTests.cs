using HetTest.Core.Input;
using HetTest.Core.Input.Cells;

namespace HetTest.Core.Tests;

/// <summary>New cells, read one at a time as a fit's data was.</summary>
public class ValueReaderTests
{
    private static ValueReader ReaderAfter(Sheet sheet, CellOptions options = null) =>
        new(new("x", 0, new()), sheet.Settle().Find("x").Format, options ?? new());

    private static double[] Read(string fitted, string cells)
    {
        ValueReader reader = ReaderAfter(new Sheet().Numbers(fitted));
        return [.. cells.Split('|').Select((cell, row) => reader.Read(cell.AsSpan(), row))];
    }

    [Theory]
    [InlineData("1.5|2", "1,234|1.234| 2.5 |NA|", new[] { 1234, 1.234, 2.5, double.NaN, double.NaN })]
    [InlineData("1,5|2", "1,234|1.234", new[] { 1.234, 1234 })]
    [InlineData("1,5|2", "2.5|3.75", new[] { 2.5, 3.75 })]
    [InlineData("1|20", "1.234", new[] { 1.234 })]
    [InlineData("500|2000", "2,5|1.234", new[] { 2.5, 1234 })]
    [InlineData("13/01/1970", "02/01/1970|1970-01-03", new[] { 1.0, 2 })]
    [InlineData("01/13/1970", "02/01/1970", new[] { 31.0 })]
    [InlineData("1970Q1|1970Q2", "1970m2", new[] { 31.0 })]
    [InlineData("12%|30%", "15%|0.2", new[] { 0.15, 0.2 })]
    [InlineData("$1|$2", "$3|4", new[] { 3.0, 4 })]
    [InlineData("true|false", "TRUE|0", new[] { 1.0, 0 })]
    public void A_new_cell_is_read_as_the_data_was(string fitted, string cells, double[] expected) =>
        Assert.Equal(expected, Read(fitted, cells));

    [Theory]
    [InlineData("1|2", "1,234", "AmbiguousFormat")]
    [InlineData("500|2000", "1.234", "AmbiguousFormat")]
    [InlineData("1,5|2", "2.5|1.234", "AmbiguousFormat")]
    [InlineData("2026-01-01", "03/04/2026", "AmbiguousFormat")]
    [InlineData("2026-01-01", "14/3/2569", "AmbiguousFormat")]
    [InlineData("1,5|2", "1.234|2.5", "MixedFormats")]
    [InlineData("2026-01-01", "46000", "MixedFormats")]
    [InlineData("1|2", "2026-01-01", "MixedFormats")]
    [InlineData("12%|30%", "15", "MixedFormats")]
    [InlineData("12|30", "15%", "MixedFormats")]
    [InlineData("$1|$2", "€3", "MixedFormats")]
    [InlineData("0:59:30", "59:30", "MixedFormats")]
    [InlineData("1|2", "two", "NotANumber")]
    public void What_is_open_or_unlike_the_data_is_an_error(string fitted, string cells, string id) =>
        Assert.Contains(cells.Split('|')[^1], Fails(Enum.Parse<ErrorId>(id), () => Read(fitted, cells)).Message);

    [Fact]
    public void The_culture_of_the_fit_holds_until_another_is_given()
    {
        Sheet Thai() => new Sheet { Culture = "th-TH" }.Numbers("2026-01-01");
        Assert.Equal(1, ReaderAfter(Thai()).Read((object)"2/1/2513", 0));
        Assert.Equal(31, ReaderAfter(Thai(), new(new("en-US"))).Read((object)"2/1/1970", 0));
    }

    [Fact]
    public void Markers_and_typed_values_are_read_as_in_a_table()
    {
        CellOptions options = new(MissingValues: ["-999", "?"]);
        ValueReader reader = ReaderAfter(new Sheet().Numbers("1.5"), options);
        object[] cells = [-999, "-999.000", "?", null, DBNull.Value, double.NaN];
        Assert.All(cells, cell => Assert.Equal(double.NaN, reader.Read(cell, 0)));
        Assert.All(cells, cell => Assert.Null(new LevelReader(options).Read(cell)));
        Assert.Equal(0.1, reader.Read(0.1f, 0));
    }

    [Theory]
    [InlineData("1|2", "2.0", "2")]
    [InlineData("1.0|2.50", 2.5, "2.50")]
    [InlineData("01|02", 2, "02")]
    [InlineData("TRUE|FALSE", true, "TRUE")]
    [InlineData("=\"a\"|=\"b\"", "=\"a\"", "=\"a\"")]
    [InlineData("1.1|1.10", "1.100", "1.100")]
    [InlineData("cafe\u0301", "caf\u00E9", "cafe\u0301")]
    [InlineData("1|0", true, "True")]
    [InlineData("9007199254740992", "9007199254740993", "9007199254740993")]
    public void A_new_cell_finds_the_one_level_of_its_value(string levels, object cell, string expected) =>
        Assert.Equal(expected, new LevelReader(new(), levels.Split('|')).Read(cell));

    [Fact]
    public void A_new_level_gets_the_label_that_a_table_gives()
    {
        object[] cells = [" a ", "cafe\u0301", "-0", 2.5, true, DayOfWeek.Monday, new DateTime(2026, 3, 4)];
        LevelReader reader = new(new());
        Assert.Equal(new Sheet().Categories(cells).Levels(), string.Join('|', cells.Select(cell => reader.Read(cell))));
    }
}
