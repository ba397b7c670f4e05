namespace HetTest.Core.Tests;

/// <summary>Tables as other programs write and print them.</summary>
public class DialectDetectorTests
{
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
    [InlineData("\"x\"\u061B\"y\"\n\"1\"\u061B\"1.5\"\n\"2\"\u061B\"2.25\"\n\"3\"\u061B\"4\"\n")]
    [InlineData("#Version: 1.0\n#Fields: date x y\n2026-03-01 1 1.5\n2026-03-01 2 2.25\n2026-03-01 3 4\n")]
    [InlineData("#Fields: a x y\nb 1 1.5\n#Date: 2026-03-01 00:00:00\n#Fields: y a(b) c x\n2.25 d,e f 2\n4 - - 3\n")]
    [InlineData("#Fields: x y\n1\t1.5\n#Fields: y x\n2.25\t2\n4\t3\n")]
    [InlineData("#open\t0\n#fields\tx\ty\n#types\tint\tdouble\n1\t1.5\n2\t2.25\n3\t4\n#close\t0\n")]
    [InlineData("#Fields: x,y\n1,1.5\n2,2.25\n3,4\n")]
    [InlineData("x,y\n#Fields: x,y\n1,1.5\n2,2.25\n3,4\n")]
    [InlineData("```csv\nx,y\n1,1.5\n2,2.25\n3,4\n```\n")]
    [InlineData("#fields,x,y\n1,1.5\n2,2.25\n3,4\n")]
    [InlineData("# Fields: y, x\nx,y\n1,1.5\n2,2.25\n3,4\n")]
    [InlineData("#\tx\ty\n1\t1.5\n2\t2.25\n3\t4\n")]
    [InlineData("#\tx\ty\n7\t1\t1.5\n8\t2\t2.25\n9\t3\t4\n")]
    [InlineData("# x y\n1 1.5\n2 2.25\n3 4\n")]
    [InlineData("x | y\n--- | ---\n1 | 1.5\n2 | 2.25\n3 | 4\n")]
    [InlineData("x y\n1 1.5\n2 2.25\n3 4\n\nSource: plant records of 2026\n")]
    public void What_another_program_wrote_is_read_without_a_warning(string text)
    {
        RecordingSink sink = Read(text);
        Assert.Equal(NumberRows, sink.Rows);
        Assert.Empty(sink.Log.Warnings);
    }

    [Fact]
    public void In_a_log_a_dash_and_a_field_that_is_no_longer_written_are_missing() =>
        Assert.Equal(["1|", "2|"], Read("#Fields: x y\n1 -\n#Fields: x z\n2 5\n").Rows);

    [Fact]
    public void A_first_name_that_may_shift_the_others_gets_a_warning() =>
        Assert.Contains("'#cols'", Assert.Single(Read("#cols\tx\ty\tz\n1\t2\t3\n4\t5\t6\n").Log.DataWarnings).Text);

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
    [InlineData("\"x\",\"y\"\n\"EU\",1\n\"NA\",NA\nNA,3\n", "EU|1 NA| |3")]
    [InlineData("x;y\n\"a\";1\nNULL;2\n.;3\n\\N;4\n\"NULL\";5\n", "a|1 |2 |3 |4 NULL|5")]
    [InlineData("\"y\" \"x\"\n\"a \"\"b\"\"\" NA\n\"c\" \"NA\"\n", "|a \"b\" NA|c")]
    [InlineData("\"x\",\"y\"\nEU,1\nNA,2\n", "EU|1 NA|2")]
    [InlineData("x,y\n\"Rome, IT\",1\nNA,2\n", "Rome, IT|1 NA|2")]
    public void A_bare_marker_is_missing_only_where_text_is_always_quoted(string text, string expected) =>
        Assert.Equal(expected, string.Join(' ', Read(text).Rows));
}
