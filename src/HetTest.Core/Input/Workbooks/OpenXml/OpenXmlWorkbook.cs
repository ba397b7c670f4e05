using System.Xml;

namespace HetTest.Core.Input.Workbooks.OpenXml;

/// <summary>
/// An .xlsx or .xlsm file, Transitional or Strict (ECMA-376). It is read here because ExcelDataReader hides errors,
/// formulas and the stored numbers of dates, and the Open XML SDK is several megabytes that interpret no cell.
/// </summary>
internal sealed class OpenXmlWorkbook : IWorkbookReader
{
    private const string UsualPath = "xl/workbook.xml";

    private readonly List<Relationship> relationships;
    private readonly List<ISheet> sheets = [];
    private DateSystem dates = DateSystem.From1900;
    private CellValues? values;

    public OpenXmlWorkbook(Package package, Workload workload)
    {
        Package = package;
        Workload = workload;
        string path = package.RelationshipsOf("").Find(link => link.Kind == "officeDocument")?.Path ?? UsualPath;
        if (package.Has("xl/workbook.bin")) throw new InvalidDataException("It is in the binary format .xlsb.");
        if (package.Has("content.xml")) throw new InvalidDataException("It is an OpenDocument file.");
        relationships = package.RelationshipsOf(path);

        using XmlReader xml = package.OpenXml(path);
        xml.MoveToContent();
        if (xml.LocalName != "workbook") throw new InvalidDataException("It is another kind of Office document.");
        while (xml.MoveToChild(0))
        {
            if (xml.LocalName == "sheets") ReadSheets(xml);
            else if (xml.LocalName == "workbookPr" && xml.IsSet("date1904")) dates = DateSystem.From1904;
            else if (xml.LocalName == "calcPr") AsksToBeComputed = xml.IsSet("fullCalcOnLoad");
        }
    }

    public IReadOnlyList<ISheet> Sheets => sheets;

    public Package Package { get; }

    public Workload Workload { get; }

    /// <summary>Whether the program that wrote the file left its formulas for Excel to compute.</summary>
    public bool AsksToBeComputed { get; }

    public CellValues Values => values ??= new(ReadSharedStrings(), ReadStyles(), dates);

    public void Dispose() => Package.Dispose();

    private void ReadSheets(XmlReader xml)
    {
        while (xml.MoveToChild(1, "sheet"))
        {
            // Old macro modules are listed as sheets, and have no part.
            if (xml.PrefixedAttribute("id") is not { Length: > 0 } id) continue;
            string name = RichText.Unescape(xml.GetAttribute("name") ?? "");
            bool isVisible = xml.GetAttribute("state") is null or "visible";
            Relationship link = relationships.Find(link => link.Id == id)
                ?? throw new InvalidDataException($"Its sheet {Wording.Quote(name)} is missing.");
            sheets.Add(new OpenXmlSheet(this, link.Path, name, isVisible));
        }
    }

    private List<string> ReadSharedStrings()
    {
        List<string> strings = [];
        using XmlReader? xml = OpenIfPresent("sharedStrings");
        while (xml is not null && xml.MoveToNext("si"))
        {
            Workload.ThrowIfCancelled();
            strings.Add(RichText.Read(xml));
        }
        return strings;
    }

    private List<NumberKind> ReadStyles()
    {
        using XmlReader? xml = OpenIfPresent("styles");
        return xml is null ? [] : Styles.Read(xml);
    }

    private XmlReader? OpenIfPresent(string kind)
    {
        string? linked = relationships.Find(link => link.Kind == kind)?.Path;
        string path = linked ?? $"xl/{kind}.xml";

        // A missing string is noticed where it is needed, but without styles dates would pass for numbers.
        return Package.Has(path) || (linked is not null && kind == "styles") ? Package.OpenXml(path) : null;
    }
}

/// <summary>Reads from a workbook's styles what each of them makes of a number.</summary>
internal static class Styles
{
    public static List<NumberKind> Read(XmlReader xml)
    {
        Dictionary<int, NumberKind> spelledOut = [];
        List<int> formatIds = [];
        xml.MoveToContent();
        while (xml.MoveToChild(0))
        {
            // Conditional and named styles have elements of the same names, in other lists.
            if (xml.LocalName == "numFmts") ReadFormats(xml, spelledOut);
            else if (xml.LocalName == "cellXfs") ReadFormatIds(xml, formatIds);
        }
        return formatIds.ConvertAll(
            id => spelledOut.TryGetValue(id, out NumberKind kind) ? kind : NumberFormats.OfBuiltIn(id));
    }

    private static void ReadFormats(XmlReader xml, Dictionary<int, NumberKind> kindsById)
    {
        while (xml.MoveToChild(1, "numFmt"))
        {
            kindsById[xml.Integer("numFmtId") ?? -1] = NumberFormats.OfCode(xml.GetAttribute("formatCode") ?? "");
        }
    }

    private static void ReadFormatIds(XmlReader xml, List<int> formatIds)
    {
        while (xml.MoveToChild(1))
        {
            // A style may come wrapped in alternatives for different programs, which share their number format.
            if (xml.LocalName == "AlternateContent") xml.MoveToNext("xf");
            formatIds.Add(xml.Integer("numFmtId") ?? 0);
        }
    }
}
