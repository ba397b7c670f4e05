using System.Text.RegularExpressions;
using static HetTest.Core.Tests.XlsxBuilder;

namespace HetTest.Core.Tests;

/// <summary>The forms that a workbook's file may take, and its damage.</summary>
public class WorkbookTests
{
    private static readonly string[] Plain = ["x|y", "1|2.5", "2|4"];

    [Fact]
    public void Prefixes_indentation_and_the_places_of_parts_do_not_matter()
    {
        static string Restyled(string xml) => Regex.Replace(xml, "<(/?)", "<$1x:")
            .Replace("xmlns=", "xmlns:x=")
            .Replace("<x:Relationships", "<x:Relationships xmlns:x='urn:links'")
            .Replace("><", ">\n  <")
            .Replace("'worksheets/sheet1.xml'", "'/Sheets/../Sheets/My%20Data.xml'");
        static string Moved(string path) => path == SheetPath ? "sheets\\my data.xml" : path;

        var parts = new XlsxBuilder(Rows(Plain)).Parts();
        byte[] workbook = Zip(parts.ToDictionary(part => Moved(part.Key), part => Restyled(part.Value)));
        Assert.Equal(Plain[1..], Read(workbook).Lines);
    }

    [Theory]
    [InlineData("<worksheet", "<!DOCTYPE worksheet [<!ENTITY two '2'>]><worksheet")]
    [InlineData("</sheetData></worksheet>", "")]
    [InlineData("<c><v>4</v>", "<c r='ZZZZZZZZ3'><v>4</v>")]
    [InlineData("<c><v>4</v>", "<c t='s'><v>4</v>")]
    public void A_damaged_sheet_is_refused(string sound, string damaged)
    {
        string[] manyRows = ["x|y", .. Enumerable.Repeat("1|2", 300), "2|4"];
        var parts = new XlsxBuilder(Rows(manyRows)).Parts();
        parts[SheetPath] = parts[SheetPath].Replace(sound, damaged);
        Fails(ErrorId.UnreadableFile, () => Read(Zip(parts)));
    }

    [Theory]
    [InlineData("content.xml", "OpenDocument")]
    [InlineData("xl/workbook.bin", ".xlsb")]
    [InlineData("data.csv", "xl/workbook.xml")]
    public void Other_zip_files_are_refused(string part, string expected) =>
        Assert.Contains(expected, Fails(ErrorId.UnreadableFile, () => Read(Zip(new() { [part] = "" }))).Message);

    [Fact]
    public void A_workbook_that_unpacks_beyond_the_limit_is_refused()
    {
        const int UnpackedSizeAt = 24;
        byte[] workbook = new XlsxBuilder(Rows(Plain)).ToBytes();
        int directoryEntry = workbook.AsSpan().LastIndexOf("PK\u0001\u0002"u8);
        BitConverter.GetBytes(int.MaxValue).CopyTo(workbook, directoryEntry + UnpackedSizeAt);
        Fails(ErrorId.LimitExceeded, () => Read(workbook));
    }

    [Fact]
    public void No_flipped_bit_changes_a_cell()
    {
        string[] rows = ["x|y", .. Enumerable.Range(1, 30).Select(i => $"<c s='1'><v>{i * 997}</v></c>|{i * i}.25")];
        byte[] sound = new XlsxBuilder(Rows(rows)) { Format = 14 }.ToBytes();
        string[] expected = Read(sound).Lines;
        int refused = 0;
        for (int at = 0; at < sound.Length; at++)
        {
            byte[] damaged = [.. sound];
            damaged[at] ^= (byte)(1 << (at % 8));
            try
            {
                Assert.Equal(expected, Read(damaged).Lines);
            }
            catch (HetTestException)
            {
                refused++;
            }
        }
        Assert.True(refused > sound.Length / 2, $"{refused} of {sound.Length}");
    }

    [Fact]
    public void What_the_sink_throws_is_not_taken_for_damage()
    {
        SheetRecorder sink = new() { Failure = new InvalidOperationException() };
        Assert.Same(sink.Failure, Record.Exception(() => sink.Read(new XlsxBuilder(Rows(Plain)))));
    }

    private static SheetRecorder Read(byte[] workbook) => new SheetRecorder().Read(workbook);
}
