using System.Globalization;
using System.IO.Compression;
using System.Text;
using CsCheck;
using HetTest.Core.Input;
using HetTest.Core.Modelling;
using HetTest.Core.Modelling.Formulas;
using HetTest.Core.Reporting;

namespace HetTest.Core.Tests;

public class FileTests
{
    private static readonly ModelRequest Line = new() { Formula = "y ~ x" };

    private static ModelData Read(string text) => FromBytes(Encoding.UTF8.GetBytes(text), Line);

    [Fact]
    public void A_table_written_in_any_dialect_reads_back_the_same() => Gen.Int.ForAll(600, seed =>
    {
        Random random = new(seed);
        T Pick<T>(params T[] choices) => choices[random.Next(choices.Length)];
        int n = Pick(12, 40, 40, 40, 40, 1300);
        string delimiter = Pick(",", ";", "\t", "|"), end = Pick("\n", "\r\n", "\r"), trailing = Pick("", "", delimiter, delimiter + delimiter), pad = Pick("", "", " ");
        CultureInfo culture = new(Pick("en-US", "de-DE", "fr-FR", "de-CH"));
        string format = Pick("F2", "N2", "C2", "E6"), dates = Pick("yyyy-MM-dd", "dd.MM.yyyy", "M/d/yyyy", "dd/MM/yyyy");
        Encoding encoding = Pick(new UTF8Encoding(false), Encoding.UTF8, Encoding.Unicode, new UnicodeEncoding(false, false), new UnicodeEncoding(true, false), Encodings.Legacy);
        bool quotesAll = Pick(true, false);
        string Field(string text) => quotesAll || text.Contains(delimiter) || text.Contains('"') || text.Contains('\n') ? $"\"{text.Replace("\"", "\"\"")}\"" : pad + text + pad;
        string Row(params string[] fields) => string.Join(delimiter, fields.Select(Field)) + trailing + end;

        double[] y = [.. Enumerable.Range(0, n).Select(_ => random.Next(-900_000, 900_000) / 100.0)];
        string[] levels = [.. Enumerable.Range(0, n).Select(i => new[] { "Süd", "NA", "a \"b\"; c, d" }[i % 3])];
        StringBuilder text = new(Pick("", $"sep={delimiter}{end}", $"#TYPE Row{end}", $"Sales, by day; 2026{end}{end}", $"# Größe{end}# a, b, c{end}", Row("Report", "", "", "", "") + Row("", "", "", "", "")));
        text.Append(Row(Pick("#", "id", ""), Pick("Größe", "GRÖßE"), "note", "day", "region"));
        for (int i = 0; i < n; i++)
        {
            string number = y[i].ToString(format, culture).Replace('\u202F', '\u00A0').Replace('\u2212', '-');
            text.Append(Row($"{i}", number, Pick("", "two\nlines", "x,y;z"), new DateTime(1970, 1, 11 + i % 20).AddDays(i % 2 * -9).ToString(dates, CultureInfo.InvariantCulture), levels[i]));
            text.Append(Pick("", "", "", "", "", "", end, $"# checked{end}"));
        }

        ModelData table = FromBytes([.. encoding.GetPreamble(), .. encoding.GetBytes(text.ToString())], new() { Formula = "größe ~ day + region" });
        Assert.Equal(y, table.Frames[0].Numbers("größe"));
        Assert.Equal(Enumerable.Range(0, n).Select(i => 10.0 + i % 20 - i % 2 * 9), table.Frames[0].Numbers("day"));
        Assert.Equal(levels, Enumerable.Range(0, n).Select(DesignOf(table).VarianceCategories()[0].LevelOf));
    });

    [Fact]
    public void A_long_file_arrives_whole_and_in_order_even_if_its_encoding_shows_only_at_the_end()
    {
        const int N = 140_000;
        string text = "x,y,note\n" + string.Concat(Enumerable.Range(0, N).Select(i => $"{i},{i}.25,\n")) + "-1,NA,é";
        Frame frame = FromBytes(Encodings.Legacy.GetBytes(text), Line).Frames[0];
        Assert.Equal(Enumerable.Range(0, N).Select(i => i + 0.25), frame.Numbers("y"));
        Assert.Equal(1, frame.DroppedCount);
    }

    [Theory]
    [InlineData("x;y\n1;1,250\n2;2,500", new[] { 1.25, 2.5 })]
    [InlineData("x,y\n100,1.250\n2,250", new[] { 1.25, 250 })]
    [InlineData("# x,y\n1,2\n3,4", new[] { 2.0, 4 })]
    [InlineData("#Fields: x, y\nx,y\n1,2\n3,4", new[] { 2.0, 4 })]
    [InlineData("id,x,y\n#1001,1,2\n#A,3,4\n#comment\n", new[] { 2.0, 4 })]
    [InlineData("x,y,z,z\n1,2,a,b\n3,4\n5", new[] { 2.0, 4 })]
    [InlineData("  x    y\n  1  2.5\n 10   -4\n", new[] { 2.5, -4 })]
    [InlineData("x,Y,y\n1,0,2\n3,0,4\n\u001A", new[] { 2.0, 4 })]
    public void Awkward_layouts_are_read(string text, double[] y) => Assert.Equal(y, Read(text).Frames[0].Numbers("y"));

    [Theory]
    [InlineData("title\n\nx,y,z\n1,2,\"a\nb\"\n\n3,4,5,6\n", "MalformedRow", "Line 7 ")]
    [InlineData("x,y,\n1,2,\n3,4,5,\n", "MalformedRow", "Line 3 ")]
    [InlineData("x,y\n1,2\n3,\"4\n5,6\n", "MalformedRow", "Line 3 ")]
    [InlineData("x y z\n1 2 3\n4 5\n", "MalformedRow", "Line 3 ")]
    [InlineData("x;y\n1;1.250\n2;2.500", "AmbiguousFormat", "-Culture")]
    [InlineData("x,y,y\n1,2,3", "DuplicateColumn", "2 and 3")]
    [InlineData("Title\nx;yy\n1;2,5\n2;3,5", "UnknownColumn", "'x', 'yy'")]
    [InlineData("1,2\n3,4\n5,6", "UnknownColumn", "header")]
    [InlineData("x,y\n", "NoRows", "no rows")]
    [InlineData(" \n\n", "NoRows", "empty")]
    public void Faults_are_named(string text, string id, string part) => Assert.Contains(part, Fails(Enum.Parse<ErrorId>(id), () => Read(text)).Message);

    [Fact]
    public void Overlong_cells_and_rows_are_refused()
    {
        Fails(ErrorId.LimitExceeded, () => Read("x,y\n1,2\n3," + new string('4', Limits.CellLength + 1)));
        Fails(ErrorId.LimitExceeded, () => Read("x,y\n1,2\n3,\"" + new string('4', 2 * Limits.RecordLength)));
        Assert.Equal(1, Read("x,y,note\n1,2," + new string('a', 2 * Limits.CellLength)).Frames[0].Count);
    }

    [Fact]
    public void A_workbook_that_would_unpack_beyond_the_limit_is_refused_unopened()
    {
        using MemoryStream stream = new();
        using (ZipArchive archive = new(stream, ZipArchiveMode.Create, leaveOpen: true)) archive.CreateEntry("xl/sharedStrings.xml");
        byte[] bytes = stream.ToArray();
        BitConverter.GetBytes(3_000_000_000).CopyTo(bytes, bytes.AsSpan().IndexOf("PK\u0001\u0002"u8) + 24);
        Fails(ErrorId.LimitExceeded, () => FromBytes(bytes, Line));
    }

    [Fact]
    public void Random_and_damaged_bytes_give_only_our_own_errors()
    {
        byte[] clean = Encoding.UTF8.GetBytes("x,y\n" + string.Concat(Enumerable.Range(1, 14).Select(i => $"{i},{i * i % 11}.5\n")));
        byte[][] starts = [[], [0xFF, 0xFE], [0xEF, 0xBB, 0xBF], [0xFF, 0xFE, 0, 0], [0x50, 0x4B, 3, 4], [0xD0, 0xCF, 0x11, 0xE0, 0xA1, 0xB1, 0x1A, 0xE1], [.. "sep="u8]];
        int results = 0, errors = 0;
        Gen.Int.ForAll(6000, seed =>
        {
            Random random = new(seed);
            byte[] bytes = random.Next(3) == 0 ? [.. starts[random.Next(starts.Length)], .. Enumerable.Range(0, random.Next(600)).Select(_ => (byte)random.Next(256))] : [.. clean];
            for (int edits = random.Next(5); edits > 0 && bytes.Length > 0; edits--) bytes[random.Next(bytes.Length)] = "\"\",;\t\r\n #.-e%(/:9\0é"u8[random.Next(20)];
            try
            {
                Assert.InRange(Test(FromBytes(bytes, Line), Methods.Catalogue.Default)[0].PValue, 0, 1);
                results++;
            }
            catch (HetTestException)
            {
                errors++;
            }
        });
        Assert.True(results > 500 && errors > 500, $"{results} results, {errors} errors");
    }
}
