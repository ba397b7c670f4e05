using System.Globalization;
using System.Text.RegularExpressions;
using System.Xml;

namespace HetTest.Core.Input.Workbooks.OpenXml;

/// <summary>The text of a shared or an inline string.</summary>
internal static class RichText
{
    /// <summary>Joins the runs of differing fonts, and leaves out the phonetic guides of Japanese text.</summary>
    public static string Read(XmlReader xml)
    {
        string text = "";
        int depth = xml.Depth;
        while (xml.MoveToChild(depth))
        {
            bool isAtText = xml.LocalName == "t" || (xml.LocalName == "r" && xml.MoveToChild(depth + 1, "t"));
            if (isAtText && text.Length <= Limits.CellLength) text += xml.ReadString();
        }
        return Unescape(text);
    }

    /// <summary>Characters that XML cannot carry are written like _x000D_.</summary>
    public static string Unescape(string text) =>
        text.AsSpan().IndexOf("_x".AsSpan()) < 0 ? text : Regex.Replace(text, "_x([0-9A-Fa-f]{4})_", CharacterOf);

    private static string CharacterOf(Match escape)
    {
        int code = int.Parse(escape.Groups[1].Value, NumberStyles.HexNumber, CultureInfo.InvariantCulture);
        return ((char)code).ToString();
    }
}
