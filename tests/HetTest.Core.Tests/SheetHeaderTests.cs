using static HetTest.Core.Tests.XlsxBuilder;

namespace HetTest.Core.Tests;

/// <summary>Where the table is on a sheet. Rows are written as "x|y / 1|2".</summary>
public class SheetHeaderTests
{
    private const string Repeated = "Dose|Before||After| / |Mean|SD|Mean|N";
    private const string RepeatedMerges = "A1:A2 B1:C1 D1:E1";

    [Theory]
    [InlineData("x|Results| / |y|z", "A1:A2 B1:C1", "x,y", "x|y|z")]
    [InlineData("x|Results| / |y|z", "B1:C1", "x,y", "x|y|z")]
    [InlineData("|Results| / x|y|z", "B1:C1", "x,y", "x|y|z")]
    [InlineData("x|y|Notes| / ||a|b", "A1:A2 B1:B2 C1:D1", "x,y", "x|y|a|b")]
    [InlineData("x|y / |", "A1:A2 B1:B2", "x,y", "x|y")]
    [InlineData("x|Signal / |mV", "A1:A2", "x,Signal", "x|Signal")]
    [InlineData("x|Sales| / |2025|2026", "A1:A2 B1:C1", "x,2026", "x|2025|2026")]
    [InlineData(Repeated, RepeatedMerges, "Dose,SD", "Dose|Before Mean|SD|After Mean|N")]
    [InlineData(Repeated, RepeatedMerges, "after mean,Before SD", "Dose|Before Mean|Before SD|After Mean|N")]
    [InlineData("Report|| / x|A| / |y|z", "A1:C1 A2:A3 B2:C2", "x,y", "x|y|z")]
    [InlineData("Report|| / x||y", "A1:C1", "x,y", "x||y")]
    [InlineData("|Sales| / x|Price|Sales", "B1:C1", "Price,Sales", "x|Price|Sales")]
    [InlineData("Client|Acme| / x|y|z", "B1:C1", "x,y", "x|y|z")]
    [InlineData("x|A||B| / |p|q|p|q / |y|z|y|w", "A1:A3 B1:C1 D1:E1", "x,w", "x|A p y|z|B p y|w")]
    [InlineData("|y| / |mean|max / day||", "B1:C1", "day,max", "day|mean|max")]
    [InlineData("x|Replicates|", "B1:C1", "x,Replicates", "x|Replicates|")]
    [InlineData("x|y|A note beside the table", "C1:C9", "x,y", "x|y|A note beside the table")]
    public void Merged_cells_join_the_rows_of_a_header(string header, string merges, string wanted, string expected)
    {
        string data = string.Join("|", Enumerable.Range(1, expected.Split('|').Length));
        SheetRecorder sheet = Read($"{header} / {data} / {data} / {data}", merges, wanted.Split(','));
        Assert.Equal(expected, sheet.Names);
        Assert.Equal([data, data, data], sheet.Lines);
    }

    [Fact]
    public void A_heading_that_columns_share_leads_to_their_full_names()
    {
        var error = Fails(ErrorId.DuplicateColumn, () => Read($"{Repeated} / 1|2|3|4|5", RepeatedMerges, "mean"));
        Assert.Contains("'Before Mean', 'After Mean'", error.Message);
    }

    [Fact]
    public void A_cell_merged_downwards_counts_in_each_of_its_rows()
    {
        SheetRecorder sheet = Read("g|y / a|1 / |2 / |3 / b|4 / |5", "A2:A3 A5:A6", "g", "y");
        Assert.Equal(["a|1", "a|2", "|3", "b|4", "b|5"], sheet.Lines);
    }

    [Fact]
    public void Addresses_allow_for_titles_blank_rows_and_cells_that_are_left_out()
    {
        const string Sparse = """
            <row r="3"><c r="Z3" t="str"><v>x</v></c><c t="str"><v>y</v></c></row>
            <row><c r="Z4"><v>1</v></c><c r="AA4"><v>2</v></c></row>
            <row r="5"><c r="A5" s="1"/></row>
            <row r="9"><c r="AA9"><v>3</v></c></row>
            """;
        SheetRecorder sheet = new SheetRecorder("x", "y").Read(new XlsxBuilder(Rows("Title") + Sparse));
        int y = sheet.Header.Find("y");
        Assert.Equal([2.0, 3.0], sheet.Rows.Select(row => row[y]));
        Assert.Equal("Z4", sheet.Traits.AddressOf(0, sheet.Header.Find("x")));
        Assert.Equal("AA9", sheet.Traits.AddressOf(1, y));
    }

    private static SheetRecorder Read(string rows, string merges, params string[] wanted) =>
        new SheetRecorder(wanted).Read(new XlsxBuilder(Rows(rows.Split(" / "))) { Merges = merges });
}
