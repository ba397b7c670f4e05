using static HetTest.Core.Tests.XlsxBuilder;

namespace HetTest.Core.Tests;

/// <summary>What a workbook itself marks as summaries. Rows such as "1|2 / =A2|4" follow three of data.</summary>
public class SummaryFormulasTests
{
    private static readonly string[] Data = ["1|2", "3|4", "5|9"];

    [Theory]
    [InlineData("=AVERAGE(A2:A4)|=AVERAGE(B2:B4) / =STDEV(A2:A4)|=_xlfn.STDEV.S($B$2:$B$4) / =A6/A5|=100*B6/B5")]
    [InlineData("Total|=SUBTOTAL(109,B2:B4)")]
    [InlineData("=A2+A3+A4|=SUM(B2:B4) / =MAX(A2:A5)|=SUM(B2:B5)/2")]
    [InlineData("=C5/2|=C5/3|=SUM(C2:C4)|=SUM(D2:D4)")]
    [InlineData("<c><f t='shared' si='0'>MAX(A2:A4)</f><v>7</v></c>|<c><f t='shared' si='0'/><v>7</v></c>")]
    public void A_row_that_aggregates_its_own_columns_is_left_out(string rows)
    {
        SheetRecorder sheet = Read(Book(rows));
        Assert.Equal(3, sheet.Rows.Count);
        Assert.Contains("B5", Assert.Single(sheet.Log.DataWarnings).Text);
    }

    [Theory]
    [InlineData("6|=SUM(A$2:A5) / 7|=SUM(A$2:A6)")]
    [InlineData("6|=B4+A5 / 7|=B5+A6")]
    [InlineData("=MAX(A$1:A4)+1|7 / =MAX(A$1:A5)+1|7")]
    [InlineData("6|=AVERAGE(B2:B4) / 7|=AVERAGE(B3:B5)")]
    [InlineData("6|<c><f t='shared' si='0'>SUM(B$2:B4)</f><v>7</v></c> / 7|<c><f t='shared' si='0'/><v>7</v></c>")]
    [InlineData("6|=AVERAGE(B4,B6) / 7|7")]
    [InlineData("6|=SUM(Raw!B2:B4) / 7|=SUM('Raw B2:B4'!B2:B4)")]
    [InlineData("6|7|=SUM(C2:C4) / 7|7")]
    public void Running_sums_and_figures_beside_the_table_cost_no_row(string rows)
    {
        SheetRecorder sheet = Read(Book(rows));
        Assert.Equal([2.0, 4.0, 9.0, 7.0, 7.0], sheet.Rows.Select(row => row[1]));
        Assert.Empty(sheet.Log.Warnings);
    }

    [Fact]
    public void Under_a_short_column_only_the_cell_is_left_out() =>
        Assert.Equal([.. Data, "|8"], Read(Book("=AVERAGE(A2:A4)|8")).Lines);

    [Theory]
    [InlineData("ref='A1:B5' totalsRowCount='1'", "12|13")]
    [InlineData("ref='A1:B4'", "=MAX(Sales[x])|=MAX(Sales[y])")]
    public void A_table_knows_its_totals(string attributes, string row)
    {
        Dictionary<string, string> parts = Book(row);
        parts["xl/worksheets/_rels/sheet1.xml.rels"] =
            "<Relationships><Relationship Type='links/table' Target='../table.xml'/></Relationships>";
        parts["xl/table.xml"] =
            $"<table displayName='Sales' {attributes}><tableColumn name='x'/><tableColumn name='y'/></table>";
        Assert.Equal(Data, Read(parts).Lines);
    }

    [Fact]
    public void So_does_an_xls_file()
    {
        SheetRecorder Sheet(XlsBuilder builder) => new SheetRecorder("x").Read(builder.ToBytes());
        Assert.Equal(["1", "2"], Sheet(new XlsBuilder().Number(1).Number(2).Sum(2, 3, result: 3)).Lines);
        Assert.Equal(["1", "0"], Sheet(new XlsBuilder().Number(1).Sum(2, 2, result: 0)).Lines);
        Assert.Equal(["1", ""], Sheet(new XlsBuilder().Number(1).Sum(2, 2, result: 0, flags: 2)).Lines);
    }

    /// <summary>Every formula has given 7.</summary>
    private static Dictionary<string, string> Book(string rows)
    {
        static string Cell(string text) => text.StartsWith('=') ? $"<c><f>{text[1..]}</f><v>7</v></c>" : text;
        IEnumerable<string> lines = rows.Split(" / ").Select(row => string.Join('|', row.Split('|').Select(Cell)));
        return new XlsxBuilder(Rows(["x|y", .. Data, .. lines])).Parts();
    }

    private static SheetRecorder Read(Dictionary<string, string> parts) => new SheetRecorder("x", "y").Read(Zip(parts));
}
