namespace HetTest.Core.Tests;

/// <summary>Text under a table, in a file or on a sheet. A sheet's rows are written as "x|y / 1|2".</summary>
public class FooterTests
{
    private const string Numbers = "x,y\n1,1.5\n2,2.25\n3,4\n";
    private const string Labels = "x,y\nNorth,1.5\nSouth,2.25\nEast,4\n";
    private static readonly string[] NumberRows = ["1|1.5", "2|2.25", "3|4"];

    private static RecordingSink Read(string text) => new RecordingSink("x", "y").Read(text);

    private static SheetRecorder ReadSheet(string rows, params string[] wanted) =>
        new SheetRecorder(wanted).Read(new XlsxBuilder(XlsxBuilder.Rows(rows.Split(" / "))));

    [Theory]
    [InlineData(Numbers, "END")]
    [InlineData(Numbers, "Exported 2026-03-01 14:30")]
    [InlineData(Numbers, ",\nSource: plant records,\n,\n* provisional,")]
    [InlineData(Numbers, "\nFigures are rounded, provisional, and in tonnes")]
    [InlineData(Numbers, "----------\nExported by Ann, 2026")]
    [InlineData(Numbers, "Rows:,3")]
    [InlineData(Numbers, "3 rows selected.")]
    [InlineData("x y z\n1 2 3\n4 5 6\n", "2 rows selected.")]
    [InlineData(Labels, "Source: plant records")]
    [InlineData(Labels, "The command completed successfully.")]
    [InlineData(Labels, "\nConfidential")]
    [InlineData(Labels, "(3 row(s) affected)")]
    public void Text_under_the_table_is_left_out(string table, string closing)
    {
        RecordingSink sink = Read(table + closing);
        Assert.Equal(Read(table).Rows, sink.Rows);
        IEnumerable<string> told = sink.Log.VerboseLines.Concat(sink.Log.Warnings.Select(warning => warning.Text));
        Assert.Contains(told, message => message.Contains("of text under the table"));
    }

    [Theory]
    [InlineData("Rows:,3")]
    [InlineData("four 10.5")]
    public void Closing_text_that_might_be_a_row_gets_a_warning(string closing) =>
        Assert.Contains($"'{closing}'", Assert.Single(Read(Numbers + closing).Log.Warnings).Text);

    [Theory]
    [InlineData(Numbers, "4,1O.5", "4|1O.5")]
    [InlineData(Numbers, "\nfour,10.5", "four|10.5")]
    [InlineData(Numbers, "\nfour,ten", "four|ten")]
    [InlineData(Numbers, "4;10.5", "4;10.5|")]
    [InlineData(Numbers, "\n4 1O.5", "4 1O.5|")]
    [InlineData(Numbers, "l2.1O.5", "l2.1O.5|")]
    [InlineData(Numbers, "-,-", "-|-")]
    [InlineData(Numbers, ",", "|")]
    [InlineData(Numbers, "NA", "NA|")]
    [InlineData(Labels, "West: annex,3", "West: annex|3")]
    [InlineData(Labels, "*West,3", "*West|3")]
    [InlineData(Labels, "West", "West|")]
    [InlineData(Labels, "\nNorth,", "North|")]
    [InlineData(Labels, "\nThe Bank of New York,unknown", "The Bank of New York|unknown")]
    [InlineData("x y\n1 1.5\n2 2.25\n", "\nthree 4", "three|4")]
    public void A_faulty_last_row_stays_a_row(string table, string last, string expected) =>
        Assert.Equal(expected, Read(table + last).Rows[^1]);

    [Fact]
    public void Text_with_rows_below_it_stays_a_row() =>
        Assert.Equal([.. NumberRows, "Second shift|", "4|5"], Read(Numbers + "\nSecond shift\n4,5\n").Rows);

    [Fact]
    public void A_table_of_one_column_tells_a_row_count_from_a_typo()
    {
        Assert.Equal(["1", "2"], new RecordingSink("y").Read(" y \n---\n 1\n 2\n(2 rows)\n").Rows);
        Assert.Equal(["1", "2", "three"], new RecordingSink("y").Read("y\n1\n2\n\nthree\n").Rows);
    }

    [Theory]
    [InlineData("Source: the 2026 survey")]
    [InlineData("Confidential")]
    [InlineData("(2 rows) / * provisional")]
    [InlineData("|All weights are in grams / |approx.")]
    [InlineData("Printed:|46082")]
    [InlineData(" / Notes / |All in mg / Checked by|Ann")]
    public void Lines_of_text_under_a_sheets_table_are_skipped(string closing)
    {
        SheetRecorder sheet = ReadSheet($"x|y / 1|2 / 3|4 / {closing}", "x", "y");
        Assert.Equal(["1|2", "3|4"], sheet.Lines);
        IEnumerable<string> told = sheet.Log.VerboseLines.Concat(sheet.Log.Warnings.Select(warning => warning.Text));
        Assert.Contains(told, message => message.Contains("of text under the table"));
    }

    [Theory]
    [InlineData("x|y / 1|2 / 3|4.O")]
    [InlineData("x|y / 1|2 / three|4")]
    [InlineData("x|y / 1|2 / 3O|")]
    [InlineData("x|y / 1|2 / |not measured")]
    [InlineData("x|y / 1|2 / NA|")]
    [InlineData("x|y / 1|2 /  / 3O|4")]
    [InlineData("x|y / 1|2 /  / Total|2")]
    [InlineData("x|y / 1|2 / Second batch| / 3|4")]
    [InlineData("x|y / a|2 / b|")]
    [InlineData("x|y / a:|2 / b:|3")]
    [InlineData("x / 1 / 2 / see note")]
    public void Rows_that_may_be_data_are_kept(string rows)
    {
        IEnumerable<string> expected = rows.Split(" / ").Skip(1).Where(row => row != "");
        Assert.Equal(expected, ReadSheet(rows, "x").Lines);
    }

    [Fact]
    public void A_table_may_start_in_any_column() =>
        Assert.Equal(["|1|2", "|3|4"], ReadSheet("|x|y / |1|2 / |3|4 / |Confidential", "x", "y").Lines);
}
