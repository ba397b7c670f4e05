using System.Xml;

namespace HetTest.Core.Input.Workbooks.OpenXml;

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
