using System.Globalization;
using CsCheck;
using HetTest.Core.Input.Cells;
using HetTest.Core.Modelling;
using HetTest.Core.Modelling.Formulas;

namespace HetTest.Core.Tests;

public class CellTests
{
    private static double[] Read(string cells, string culture = null, string other = "0")
    {
        string[] x = cells.Split('|');
        ModelRequest request = new() { Formula = "x ~ 1", Cells = new(culture is null ? null : new(culture)) };
        return TableOf(new() { ["x"] = x, ["other"] = x.Select(_ => other).ToArray() }, request).Frames[0].Numbers("x");
    }

    [Theory]
    [InlineData("1,5|2,25|1,234|1.234", new[] { 1.5, 2.25, 1.234, 1234 })]
    [InlineData("1.5|1,234|1.234|.5|5.", new[] { 1.5, 1234, 1.234, 0.5, 5 })]
    [InlineData("1.234.567|1.234", new[] { 1234567.0, 1234 })]
    [InlineData("0,123|1,234", new[] { 0.123, 1.234 })]
    [InlineData("1 234,5|1\u00A0234|1\u202F234\u202F567", new[] { 1234.5, 1234, 1234567 })]
    [InlineData("1'234.50|12,34,567.5", new[] { 1234.5, 1234567.5 })]
    [InlineData("$1,500.00|($2.50)|$(3)|-$4|$-5| $ -  ", new[] { 1500, -2.5, -3, -4, -5, 0 })]
    [InlineData("1,50 €|€ -2|3,25- €", new[] { 1.5, -2, -3.25 })]
    [InlineData("12.5%|7 %|−3%", new[] { 0.125, 0.07, -0.03 })]
    [InlineData("1e3|1,5E-2|+2|  4\t", new[] { 1000, 0.015, 2, 4 })]
    [InlineData("2.620|3.215|4", new[] { 2.62, 3.215, 4 })]
    [InlineData("1|NA|n/a||NaN|NULL|#DIV/0!|#N/A|2", new[] { 1.0, 2 })]
    [InlineData("TRUE|false|NA", new[] { 1.0, 0 })]
    [InlineData("1970-01-02|1970-01-03T12:00:00|1970-01-03 14:00+02:00|1970/2/1|1970-03", new[] { 1, 2.5, 2.5, 31, 59 })]
    [InlineData("02/01/1970|13/01/1970", new[] { 1.0, 12 })]
    [InlineData("02/01/1970 6:00 PM|1/13/70", new[] { 31.75, 12 })]
    [InlineData("02.01.1970|03.01.1970", new[] { 1.0, 2 })]
    [InlineData("2-Jan-70|January 3, 1970|Sunday, January 4, 1970 12:00:00 PM", new[] { 1, 2, 3.5 })]
    [InlineData("00:01:30|1.00:00:00|25:00:00.5|-0:00:01", new[] { 90, 86400, 90000.5, -1 })]
    public void Cells_are_read_as_their_column_shows(string cells, double[] expected) => Assert.Equal(expected, Read(cells));

    [Theory]
    [InlineData("1,234|2,345", "en-US", "0", 1234)]
    [InlineData("1,234|2,345", "de-DE", "0.5", 1.234)]
    [InlineData("1.234|2.345", "de-DE", "0", 1234)]
    [InlineData("1.234|2.5", "de-DE", "0", 1.234)]
    [InlineData("1,234|2,345", null, "0.5", 1234)]
    [InlineData("1,234|2,345", null, "0,5", 1.234)]
    [InlineData("1.234|2.345", null, "0,5", 1234)]
    [InlineData("02/01/1970|03/01/1970", "en-GB", "0", 1)]
    [InlineData("02/01/1970|03/01/1970", "en-US", "0", 31)]
    [InlineData("02/01/1970|03/01/1970", null, "31/01/1970", 1)]
    [InlineData("2. März 1970|3. März 1970", "de-DE", "0", 60)]
    public void The_culture_or_another_column_settles_what_is_open(string cells, string? culture, string other, double first) => Assert.Equal(first, Read(cells, culture, other)[0]);

    [Theory]
    [InlineData("1,234|2,345|7", "AmbiguousFormat", "-Culture")]
    [InlineData("950|1.020|1.340", "AmbiguousFormat", "-Culture")]
    [InlineData("03/04/2026|05/04/2026", "AmbiguousFormat", "-Culture")]
    [InlineData("1.5|2,5", "MixedFormats", "'2,5' in row 2")]
    [InlineData("13/01/2026|01/13/2026", "MixedFormats", "row 2")]
    [InlineData("5|2026-01-01", "MixedFormats", "row 2")]
    [InlineData("59:30|1:02:10", "MixedFormats", "59:30")]
    [InlineData("$5|€5", "MixedFormats", "currencies")]
    [InlineData("1|2|4.7S", "NotANumber", "Row 3 of column 'x' holds '4.7S'")]
    [InlineData("1|2|1,23,4", "NotANumber", "1,23,4")]
    [InlineData("1|2|--3", "NotANumber", "--3")]
    [InlineData("1|2|-", "NotANumber", "'-'")]
    [InlineData("1|2|3 4", "NotANumber", "3 4")]
    [InlineData("2026-01-01|2026-01-02|2026-02-30", "NotANumber", "2026-02-30")]
    [InlineData("1|-Inf", "InfiniteValue", "Row 2")]
    [InlineData("1|1e999", "InfiniteValue", "Row 2")]
    [InlineData("NA|", "NoRows", "'x'")]
    public void What_cannot_be_read_is_an_error_that_names_the_cell(string cells, string id, string part) =>
        Assert.Contains(part, Fails(Enum.Parse<ErrorId>(id), () => Read(cells)).Message);

    [Fact]
    public void Every_double_is_read_exactly_as_dotnet_reads_it() => Gen.Select(Gen.Double[-1e6, 1e6], Gen.Int[-30, 30], OneOf("R", "G15", "F6", "F12", "E5")).ForAll(50_000, drawn =>
    {
        string text = (drawn.Item1 * Math.Pow(10, drawn.Item2)).ToString(drawn.Item3, CultureInfo.InvariantCulture);
        double expected = double.Parse(text, CultureInfo.InvariantCulture), quick = NumberText.PlainDecimal(text);
        Cell cell = CellReader.Parse(text);
        Assert.Equal(expected, cell.Kind == CellKind.UnsettledPoint ? cell.Value / 1000 : cell.Value);
        if (!double.IsNaN(quick)) Assert.Equal((expected, CellKind.PointNumber), (quick, cell.Kind));
    });

    [Theory]
    [InlineData("NA|EU|NA|EU|", "EU|NA")]
    [InlineData("A|B|3|A|B", "3|A|B")]
    [InlineData("b|B|a|a|b", "B|a|b")]
    [InlineData("caf\u00E9|cafe\u0301| tea |tea", "caf\u00E9|tea")]
    public void Text_columns_are_categories_in_ordinal_order(string cells, string levels) =>
        Assert.Equal(levels.Split('|'), new Design(TableOf(new() { ["g"] = cells.Split('|') }, "~ g").Frames[0], new(), 0).VarianceCategories()[0].Levels);

    [Fact]
    public void Many_numbers_among_one_frequent_word_are_not_taken_for_categories() =>
        Fails(ErrorId.NotANumber, () => TableOf(new() { ["x"] = "n.a.|n.a.|n.a.|n.a.|1.5|2.5|3.5".Split('|') }, "~ x"));

    [Fact]
    public void A_level_for_nearly_every_row_is_an_error() =>
        Fails(ErrorId.TooManyLevels, () => DesignOf(TableOf(new() { ["x"] = Enumerable.Range(0, 30).Select(i => $"{i % 28} kg").ToArray() }, "~ x")));

    [Theory]
    [InlineData("East|EAST|West", "different levels")]
    [InlineData("East|East.|West", "different levels")]
    [InlineData("M\uFFFDller|East|West", "-Encoding")]
    [InlineData("3|4|5|6|7|25", "Row 6 looks like a line of totals")]
    public void Data_that_probably_misleads_draws_a_warning(string cells, string part)
    {
        Log log = new();
        TableOf(new() { ["x"] = cells.Split('|') }, new ModelRequest { Formula = "~ x", NeedsResponse = false }, log);
        Assert.Contains(part, Assert.Single(log.Warnings).Text);
    }
}
