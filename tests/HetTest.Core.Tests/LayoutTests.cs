namespace HetTest.Core.Tests;

/// <summary>Tables as other programs write and print them.</summary>
public class LayoutTests
{
    private const string Numbers = "x,y\n1,1.5\n2,2.25\n3,4\n";
    private const string Labels = "x,y\nNorth,1.5\nSouth,2.25\nEast,4\n";
    private static readonly string[] NumberRows = ["1|1.5", "2|2.25", "3|4"];

    private static RecordingSink Read(string text) => new RecordingSink("x", "y").Read(text);

    [Theory]
    [InlineData("\"x\" \"y\"\n\"1\" 1 1.5\n\"2\" 2 2.25\n\"7\" 3 4\n")]
    [InlineData("\"x\",\"y\"\n\"1\",1,1.5\n\"2\",2,2.25\n\"3\",3,4\n")]
    [InlineData("\"x\";\"y\"\r\n\"Mazda RX4\";1;1.5\r\n\"Fiat 128\";2;2.25\r\n\"Valiant\";3;4\r\n")]
    [InlineData("\"x\" \"z\" \"y\"\n\"a\" 1 \"\" 1.5\n\"b\" 2 \"New York\" 2.25\n\"c\" 3 NA 4\n")]
    [InlineData("x,y\n-,-\n1,1.5\n2,2.25\n3,4\n\n(3 rows affected)\n\nCompletion time: 2026-03-01T14:30:00\n")]
    [InlineData("x   ;y   \n----;----\n   1; 1.5\n   2;2.25\n   3;   4\n\n(3 Zeilen betroffen)\n")]
    [InlineData("x   z        y\n--- -------- ----\n  1 La Paz    1.5\n  2          2.25\n  3 Rome        4\n")]
    [InlineData("\nz        x    y\n-        -    -\nNew York 1  1.5\nRome     2 2.25\nLa Paz   3    4\n\n")]
    [InlineData("x;y\nname;x;y\na;1;1.5\nb;2;2.25\nc;3;4\n")]
    [InlineData("plant x y\n----- - -\nA 1 1.5\nB 2 2.25\nNorth 3 4\n\n(3 rows affected)\n")]
    [InlineData("plant x y\n----- - -\nA B   1 1.5\n      2 2.25\nNorth 3 4\n")]
    [InlineData("x|y\n1|1.5\n2|2.25\n3|4\n(3 rows)\n")]
    [InlineData(" x |  y   \n---+------\n 1 |  1.5\n 2 | 2.25\n 3 |    4\n(3 rows)\n\nTime: 0.412 ms\n")]
    [InlineData("+-+---+\n| x | y |\n+-+---+\n| 1 | 1.5 |\n| 2 | 2.25 |\n| 3 | 4 |\n+-+---+\n3 rows in set (0.01 sec)")]
    [InlineData("┌──┬──┐\n│ x │ y │\n├──┼──┤\n│ 1 │ 1.5 │\n│ 2 │ 2.25 │\n│ 3 │ 4 │\n└──┴──┘\n")]
    [InlineData("Results\n\n| x | y |\n|:-|-:|\n| 1 | 1.5 |\n| 2 | 2.25 |\n| 3 | 4 |\n\nMeasured in March.\n")]
    [InlineData("x | y\n--- | ---\n1 | 1.5\n2 | 2.25\n3 | 4\n")]
    [InlineData("x y\n1 1.5\n2 2.25\n3 4\n\nSource: plant records of 2026\n")]
    public void What_another_program_wrote_is_read_without_a_warning(string text)
    {
        RecordingSink sink = Read(text);
        Assert.Equal(NumberRows, sink.Rows);
        Assert.Empty(sink.Log.Warnings);
    }

    [Theory]
    [InlineData("x\ty\n1\t1\t1.5\n2\t2\t2.25\n3\t3\t4\n")]
    [InlineData("x,y\na,1,1.5\nb,2,2.25\nc,3,4\n")]
    [InlineData("  x    y\n1 1 1.5\n2 2 2.25\n3 3 4\n")]
    public void Row_names_without_quotes_are_read_with_a_doubt(string text)
    {
        RecordingSink sink = Read(text);
        Assert.Equal(NumberRows, sink.Rows);
        Assert.Contains("one field short", Assert.Single(sink.Log.DataWarnings).Text);
    }

    [Theory]
    [InlineData("x,y\n1,1,5\n2,2,25\n3,4,0\n")]
    [InlineData("x,y\n1,1,500.25\n2,2,250.5\n3,4,000.75\n")]
    [InlineData("x,y\n1,$1,500\n2,$2,250\n3,$4,000\n")]
    [InlineData("\"x\",\"y\"\n\"a\",1,5\n\"b\",2,25\n\"c\",4,0\n")]
    [InlineData("x,y\nSmith, Ann,1.5\nJones, Bo,2.25\nLee, Cy,4\n")]
    [InlineData("x y\n2026-03-01 14:30 1.5\n2026-03-02 15:30 2.25\n")]
    [InlineData("x;y\na;1;1.5\na;2;2.25\nb;3;4\n")]
    [InlineData("\"x\",\"y\"\n\"1\",1,1.5\n\"2\",2,2.25\n\"3\",4\n")]
    [InlineData("x   y\n--- ---\n  1 1.5\n 2000 2\n")]
    public void Rows_that_cannot_be_lined_up_are_refused(string text) => Fails(ErrorId.MalformedRow, () => Read(text));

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
    [InlineData("\"x\",\"y\"\n\"EU\",1\n\"NA\",NA\nNA,3\n", "EU|1 NA| |3")]
    [InlineData("x;y\n\"a\";1\nNULL;2\n.;3\n\\N;4\n\"NULL\";5\n", "a|1 |2 |3 |4 NULL|5")]
    [InlineData("\"y\" \"x\"\n\"a \"\"b\"\"\" NA\n\"c\" \"NA\"\n", "|a \"b\" NA|c")]
    [InlineData("\"x\",\"y\"\nEU,1\nNA,2\n", "EU|1 NA|2")]
    [InlineData("x,y\n\"Rome, IT\",1\nNA,2\n", "Rome, IT|1 NA|2")]
    public void A_bare_marker_is_missing_only_where_text_is_always_quoted(string text, string expected) =>
        Assert.Equal(expected, string.Join(' ', Read(text).Rows));
}
