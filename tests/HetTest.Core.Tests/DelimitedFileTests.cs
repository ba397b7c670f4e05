using System.Text;
using CsCheck;
using HetTest.Core.Input;
using HetTest.Core.Modelling;

namespace HetTest.Core.Tests;

public class DelimitedFileTests
{
    private static readonly ModelRequest Line = new() { Formula = "y ~ x" };

    private static ModelData Read(string text) => FromBytes(Encoding.UTF8.GetBytes(text), Line);

    [Fact]
    public void A_table_written_in_any_dialect_reads_back_the_same() => Gen.Int.ForAll(600, seed =>
    {
        RandomFile file = new(new(seed));
        ModelData table = FromBytes(file.Content, new() { Formula = "größe ~ day + region" });
        Assert.Equal(file.Sizes, table.Frames[0].Numbers("größe"));
        Assert.Equal(file.Days, table.Frames[0].Numbers("day"));
        Category regions = DesignOf(table).VarianceCategories()[0];
        Assert.Equal(file.Regions, Enumerable.Range(0, file.Regions.Length).Select(regions.LevelOf));
    });

    [Fact]
    public void A_long_file_arrives_whole_and_in_order()
    {
        IEnumerable<int> rows = Enumerable.Range(0, 140_000);
        Frame frame = Read("x,y,note\n" + string.Concat(rows.Select(i => $"{i},{i}.25,\n")) + "-1,NA,é").Frames[0];
        Assert.Equal(rows.Select(i => i + 0.25), frame.Numbers("y"));
        Assert.Equal(1, frame.DroppedCount);
    }

    [Theory]
    [InlineData("x;y\n1;1,250\n2;2,500", new[] { 1.25, 2.5 })]
    [InlineData("x,y\n100,1.250\n2,250", new[] { 1.25, 250 })]
    [InlineData("# x,y\n1,2\n3,4", new[] { 2.0, 4 })]
    [InlineData("#Fields: x, y\nx,y\n1,2\n3,4", new[] { 2.0, 4 })]
    [InlineData("id,x,y\n#1001,1,2\n#A,3,4\n#comment\n", new[] { 2.0, 4 })]
    [InlineData("x,y,z,z\n1,2,a,b\n3,4\n5", new[] { 2.0, 4 })]
    [InlineData("x,y\n1,2,\n3,4,\n", new[] { 2.0, 4 })]
    [InlineData("  x    y\n  1  2.5\n 10   -4\n", new[] { 2.5, -4 })]
    [InlineData("x,Y,y\n1,0,2\n3,0,4\n\u001A", new[] { 2.0, 4 })]
    [InlineData("\0\0x,y\n1,2\n\0\0\0\0\0\03,\"4\"\0\0\0\0\0\0\0\0\0\0\0\0", new[] { 2.0, 4 })]
    [InlineData("=\"x\",=\"y\"\n=\"1\",\"=\"\"2\"\"\"\n'3,'-4.5", new[] { 2, -4.5 })]
    public void Awkward_layouts_are_read(string text, double[] y) => Assert.Equal(y, Read(text).Frames[0].Numbers("y"));

    [Theory]
    [InlineData("title\n\nx,y,z\n1,2,\"a\nb\"\n\n3,4,5,6\n", "MalformedRow", "Line 7 ")]
    [InlineData("title\r\n\rx,y,z\n1,2,\"a\r\nb\"\r\r\n3,4,5,6\n", "MalformedRow", "Line 7 ")]
    [InlineData("x,y,\n1,2,\n3,4,5,\n", "MalformedRow", "Line 3 ")]
    [InlineData("x,y\n1,2\n3,\"4\n5,6\n", "MalformedRow", "Line 3 ")]
    [InlineData("x y z\n1 2 3\n4 5\n", "MalformedRow", "Line 3 ")]
    [InlineData("x,y\n1,2\n2,3\n3,1O.5\n\nSource: us\n", "NotANumber", "1O.5")]
    [InlineData("x;y\n1;1.250\n2;2.500", "AmbiguousFormat", "-Culture")]
    [InlineData("x,y,y\n1,2,3", "DuplicateColumn", "2 and 3")]
    [InlineData("Title\nx;yy\n1;2,5\n2;3,5", "UnknownColumn", "'x', 'yy'")]
    [InlineData("1,2\n3,4\n5,6", "UnknownColumn", "header")]
    [InlineData("x,y\n", "NoRows", "no rows")]
    [InlineData("x | y\n--+--\n(0 rows)\n", "NoRows", "no rows")]
    [InlineData("<html><table><tr><th>x</th><th>y</th></tr></table></html>", "UnreadableFile", "web page")]
    [InlineData("<?xml version=\"1.0\"?>\n<Workbook>", "UnreadableFile", "XML")]
    [InlineData("x,y\n1,2\n2,3\n3,<LOD", "NotANumber", "detection")]
    [InlineData("x,y,a note on how the rows were measured\n1,2\n2,3\n3,4\0\u00005", "NotANumber", "'4?5'")]
    [InlineData(" \n\n", "NoRows", "empty")]
    public void Faults_are_named(string text, string id, string part) =>
        Assert.Contains(part, Fails(Enum.Parse<ErrorId>(id), () => Read(text)).Message);

    [Fact]
    public void The_hint_about_the_encoding_comes_before_that_about_formulas()
    {
        Header header = new(["x", "Öåíà (ðóá)"]);
        Assert.Matches("-Encoding.*-Formula", Fails(ErrorId.UnknownColumn, () => header.Find("Цена (руб)")).Message);
    }

    [Fact]
    public void Overlong_cells_and_rows_are_refused()
    {
        Fails(ErrorId.LimitExceeded, () => Read("x,y\n1,2\n3," + new string('4', Limits.CellLength + 1)));
        Fails(ErrorId.LimitExceeded, () => Read("x,y\n1,2\n3,\"" + new string('4', 2 * Limits.RecordLength)));
        Assert.Equal(1, Read("x,y,note\n1,2," + new string('a', 2 * Limits.CellLength)).Frames[0].Count);
    }

    [Fact]
    public void Random_and_damaged_bytes_give_only_our_own_errors()
    {
        int results = 0;
        int errors = 0;
        Gen.Int.ForAll(6000, seed =>
        {
            try
            {
                ModelData table = FromBytes(DamagedFile(new(seed)), Line);
                Assert.InRange(Test(table, Methods.Catalogue.Default)[0].PValue, 0, 1);
                results++;
            }
            catch (HetTestException)
            {
                errors++;
            }
        });
        Assert.True(results > 500 && errors > 500, $"{results} results, {errors} errors");
    }

    private static byte[] DamagedFile(Random random)
    {
        ReadOnlySpan<byte> troublesome = "\"\",;\t\r\n #.-e%(/:9\0é|"u8;
        byte[] bytes = random.Next(3) == 0 ? Noise(random) : SoundFile(random);
        for (int edits = random.Next(5); edits > 0 && bytes.Length > 0; edits--)
        {
            bytes[random.Next(bytes.Length)] = troublesome[random.Next(troublesome.Length)];
        }
        return bytes;
    }

    private static byte[] SoundFile(Random random)
    {
        (string Header, string Row)[] layouts =
        [
            ("x,y", "{0},{1}.5"),
            ("\"x\" \"y\"", "\"{0}\" {0} {1}.5"),
            ("x  y\n-- ----", "{0,2} {1,2}.5"),
        ];
        (string header, string row) = layouts[random.Next(layouts.Length)];
        IEnumerable<string> rows = Enumerable.Range(1, 14).Select(i => string.Format(null, row, i, i * i % 11));
        return Encoding.UTF8.GetBytes($"{header}\n{string.Join('\n', rows)}\n");
    }

    /// <summary>Random bytes behind a byte order mark, the signature of a workbook, or the like.</summary>
    private static byte[] Noise(Random random)
    {
        string[] starts = ["", "FFFE", "EFBBBF", "FFFE0000", "504B0304", "D0CF11E0A1B11AE1", "7365703D"];
        byte[] noise = new byte[random.Next(600)];
        random.NextBytes(noise);
        return [.. Convert.FromHexString(starts[random.Next(starts.Length)]), .. noise];
    }
}
