using System.Globalization;
using CsCheck;
using HetTest.Core.Input.Cells;
using HetTest.Core.Modelling;

namespace HetTest.Core.Tests;

/// <summary>How the cells of a numeric column are read.</summary>
public class NumberColumnsTests
{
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
    [InlineData("1970-01-02|1970-01-03T12:00:00|1970-01-03 14:00+02:00", new[] { 1, 2.5, 2.5 })]
    [InlineData("1970/2/1|1970-03|1970-01-01T06:00:00.000Z", new[] { 31, 59, 0.25 })]
    [InlineData("02/01/1970|13/01/1970", new[] { 1.0, 12 })]
    [InlineData("02/01/1970 6:00 PM|1/13/70", new[] { 31.75, 12 })]
    [InlineData("02.01.1970|03.01.1970", new[] { 1.0, 2 })]
    [InlineData("2-Jan-70|January 3, 1970|Sunday, January 4, 1970 12:00:00 PM", new[] { 1, 2, 3.5 })]
    [InlineData("00:01:30|1.00:00:00|25:00:00.5|-0:00:01", new[] { 90, 86400, 90000.5, -1 })]
    [InlineData("1|.|2", new[] { 1.0, 2 })]
    [InlineData("１２．５|－３|＋１，２３４|٤٢|१२|𝟗", new[] { 12.5, -3, 1234, 42, 12, 9 })]
    [InlineData("١٫٢٣٤|١٬٢٣٤|\u061C-1٫5E\u061C-01", new[] { 1.234, 1234, -0.15 })]
    [InlineData("٥٪|５％", new[] { 0.05, 0.05 })]
    [InlineData("-Inf|1e999", new[] { double.NegativeInfinity, double.PositiveInfinity })]
    [InlineData("13.1.1970 12.00.00|1970. 01. 02.|1970年1月3日|2. 1. 1970. 6:00", new[] { 12.5, 1, 2, 1.25 })]
    [InlineData("1/13/1970|02/01/1970 00:00:00 +06:00|02/01/1970 18:00 -12:00", new[] { 12, 30.75, 32.25 })]
    [InlineData("12%|0.15|0|150%", new[] { 0.12, 0.15, 0, 1.5 })]
    public void Cells_are_read_as_their_column_shows(string cells, double[] expected) =>
        Assert.Equal(expected, new Sheet().Numbers(cells).Values());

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
    [InlineData("NA|", "NoRows", "'x'")]
    [InlineData("1|2|3²", "NotANumber", "3²")]
    [InlineData("1|2|n.d.", "NotANumber", "-MissingValue 'n.d.'")]
    [InlineData("NA||.", "NoRows", "all 3 rows")]
    [InlineData("12%|15|8%", "MixedFormats", "15 in row 2")]
    [InlineData("2%|0.5|1%", "MixedFormats", "0.5 in row 2")]
    [InlineData("12%|$0.10|8%", "MixedFormats", "percentages and amounts")]
    [InlineData("2569-03-14|2569-03-15", "AmbiguousFormat", "-Culture")]
    [InlineData("1404/02/31|1404/03/01", "AmbiguousFormat", "-Culture")]
    [InlineData("26-03-01 14:30|26-03-02 14:30", "AmbiguousFormat", "-Culture")]
    [InlineData("14 March 2569", "AmbiguousFormat", "-Culture")]
    public void What_cannot_be_read_is_an_error_that_names_the_cell(string cells, string id, string part) =>
        Assert.Contains(part, Fails(Enum.Parse<ErrorId>(id), new Sheet().Numbers(cells).Values).Message);

    [Fact]
    public void An_infinite_cell_is_an_error_once_it_is_used()
    {
        ModelData data = TableOf(new() { ["x"] = "1|-Inf|2|3|4".Split('|') }, "~ x");
        Assert.Contains("Row 2", Fails(ErrorId.InfiniteValue, () => DesignOf(data)).Message);
    }

    [Theory]
    [InlineData("1|2|oops")]
    [InlineData("1|2|1,234")]
    [InlineData("1.5|2|2,5")]
    [InlineData("5%|2%|15")]
    public void An_error_in_a_workbook_gives_the_address(string cells)
    {
        Sheet sheet = new() { Traits = new(AddressOf: (row, ordinal) => $"{(char)('A' + ordinal)}{row + 5}") };
        HetTestException error = Assert.Throws<HetTestException>(sheet.Unused("a").Numbers(cells).Values);
        Assert.Contains("(cell B7)", error.Message);
    }

    [Theory]
    [InlineData("1.5|-999|-999.0|-999.000|-9.99e2|－９９９|2", "-999", new[] { 1.5, 2 })]
    [InlineData("1,5|-99.9|-99,90|2", "-99.9", new[] { 1.5, 2 })]
    [InlineData("1.5|9,999|9.999", "9999", new[] { 1.5, 9.999 })]
    [InlineData("1|n.d.|N.D.|-|2", "n.d.|-", new[] { 1.0, 2 })]
    [InlineData("1970-01-02|-1|1/1/1900|1970-01-10", "-1|1900-01-01|9", new[] { 1.0, 9 })]
    public void Further_markers_match_however_they_are_written(string cells, string markers, double[] expected) =>
        Assert.Equal(expected, new Sheet { MissingValues = markers.Split('|') }.Numbers(cells).Values());

    [Fact]
    public void Markers_match_typed_cells_and_cells_far_down_a_column()
    {
        object[] cells = [.. Enumerable.Range(0, 2000).Select(i => $"{i}.5"), "-999.0", "?", -999, -999.0, -999m];
        Assert.Equal(2000, new Sheet { MissingValues = ["-999", "?"] }.Numbers(cells).Values().Length);
    }

    [Fact]
    public void Typed_spans_may_stand_beside_negative_ones_as_text()
    {
        object[] hours = [TimeSpan.FromMinutes(90), "-0:30", "−1:15"];
        Assert.Equal([5400, -1800, -4500], new Sheet().Numbers(hours).Values());

        object[] perhapsMinutes = [TimeSpan.FromSeconds(90), "-0:30"];
        Fails(ErrorId.MixedFormats, new Sheet().Numbers(perhapsMinutes).Values);
    }

    [Fact]
    public void Every_double_is_read_exactly_as_dotnet_reads_it()
    {
        Gen<string> formats = OneOf("R", "G15", "F0", "F3", "F6", "F12", "E5");
        Gen.Select(Gen.Double[-1e6, 1e6], Gen.Int[-30, 30], formats).ForAll(50_000, drawn =>
        {
            (double mantissa, int exponent, string format) = drawn;
            string text = (mantissa * Math.Pow(10, exponent)).ToString(format, CultureInfo.InvariantCulture);
            Cell cell = CellReader.Parse(text);
            Assert.Equal(double.Parse(text, CultureInfo.InvariantCulture), cell.ValueIfDecimalComma(false));

            double plain = PlainNumber.Read(text, out CellKind kind);
            if (kind != CellKind.Text) Assert.Equal(cell, new(kind, plain));
        });
    }

    [Fact]
    public void Any_text_is_read_without_a_crash_and_alike_by_the_short_cut()
    {
        Gen<string> pieces = OneOf("0", "1", "12", "31", "999", "2026", "1404", ".", ",", "-", "+", "/", ":", " ", "T");
        CultureInfo[] cultures = [null, new("fa-IR"), new("ar-SA"), new("th-TH")];
        pieces.Array[1, 12].ForAll(50_000, drawn =>
        {
            string text = string.Concat(drawn).Trim();
            Cell cell = CellReader.Parse(text, cultures[drawn.Length % cultures.Length]);
            Assert.Equal(cell.HasValue, !double.IsNaN(cell.ValueIfDayFirst(false)));

            double plain = PlainNumber.Read(text, out CellKind kind);
            if (kind != CellKind.Text) Assert.Equal(cell, new(kind, plain));
        });
    }
}
