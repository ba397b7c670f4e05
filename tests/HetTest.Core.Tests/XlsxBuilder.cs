using System.Globalization;
using System.IO.Compression;
using System.Security;
using System.Text;

namespace HetTest.Core.Tests;

/// <summary>Writes an .xlsx file of one sheet, with as little in it as a test needs.</summary>
internal sealed class XlsxBuilder(string rowsXml)
{
    public const string SheetPath = "xl/worksheets/sheet1.xml";

    private const string Links = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";

    public string Namespace { get; init; } = "http://schemas.openxmlformats.org/spreadsheetml/2006/main";

    /// <summary>Elements of the workbook, such as workbookPr.</summary>
    public string Settings { get; init; } = "";

    /// <summary>The number format of style 1: a code, or the id of a built-in one.</summary>
    public object Format { get; init; } = 0;

    public string SharedStrings { get; init; } = "";

    /// <summary>Ranges with spaces between them.</summary>
    public string Merges { get; init; } = "";

    /// <summary>Rows such as "x|y" and "1|2.5". A cell is a number where it can be, and raw XML after "&lt;".</summary>
    public static string Rows(params string[] lines) =>
        string.Concat(lines.Select(line => $"<row>{string.Concat(line.Split('|').Select(Cell))}</row>"));

    public static byte[] Zip(Dictionary<string, string> parts)
    {
        using MemoryStream file = new();
        using (ZipArchive archive = new(file, ZipArchiveMode.Create))
        {
            foreach ((string path, string content) in parts)
            {
                using Stream part = archive.CreateEntry(path).Open();
                part.Write(Encoding.UTF8.GetBytes(content));
            }
        }
        return file.ToArray();
    }

    public byte[] ToBytes() => Zip(Parts());

    public Dictionary<string, string> Parts() => new()
    {
        ["_rels/.rels"] = Relationships(("officeDocument", "xl/workbook.xml")),
        ["xl/_rels/workbook.xml.rels"] = Relationships(
            ("worksheet", "worksheets/sheet1.xml"), ("styles", "styles.xml"), ("sharedStrings", "sharedStrings.xml")),
        ["xl/workbook.xml"] =
            Part("workbook", $"{Settings}<sheets><sheet name='Data' xmlns:r='{Links}' r:id='worksheet'/></sheets>"),
        ["xl/styles.xml"] = Part("styleSheet", Styles()),
        ["xl/sharedStrings.xml"] = Part("sst", SharedStrings),
        [SheetPath] = Part("worksheet", $"<cols><col min='1' max='1'/></cols><sheetData>{rowsXml}</sheetData>{Merged}"),
    };

    private string Merged => Merges == ""
        ? ""
        : $"<mergeCells>{string.Concat(Merges.Split(' ').Select(range => $"<mergeCell ref='{range}'/>"))}</mergeCells>";

    private static string Cell(string text) => text switch
    {
        "" => "<c/>",
        ['<', ..] => text,
        _ when double.TryParse(text, CultureInfo.InvariantCulture, out _) => $"<c><v>{text}</v></c>",
        _ => $"<c t='inlineStr'><is><t>{SecurityElement.Escape(text)}</t></is></c>",
    };

    private static string Relationships(params (string Kind, string Target)[] links)
    {
        IEnumerable<string> elements = links.Select(
            link => $"<Relationship Id='{link.Kind}' Type='{Links}/{link.Kind}' Target='{link.Target}'/>");
        return $"<Relationships>{string.Concat(elements)}</Relationships>";
    }

    private string Part(string root, string content) => $"<{root} xmlns='{Namespace}'>{content}</{root}>";

    /// <summary>The named and the conditional style are decoys: no cell has them.</summary>
    private string Styles() => $"""
        <numFmts><numFmt numFmtId="164" formatCode="{SecurityElement.Escape(Format as string)}"/></numFmts>
        <cellStyleXfs><xf numFmtId="14"/></cellStyleXfs>
        <cellXfs><xf numFmtId="0"><alignment/></xf><xf numFmtId="{Format as int? ?? 164}"/></cellXfs>
        <dxfs><dxf><numFmt numFmtId="164" formatCode="0.0"/></dxf></dxfs>
        """;
}
