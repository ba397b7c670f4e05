using System.Globalization;
using System.Runtime.CompilerServices;
using System.Text.RegularExpressions;
using System.Xml;
using HetTest.Core.Numerics;

namespace HetTest.Core.Input.Workbooks.OpenXml;

/// <summary>Turns stored cells into values, by the tables that a workbook's sheets share.</summary>
internal sealed class CellValues(List<string> sharedStrings, List<NumberKind> kindsByStyle, DateSystem dates)
{
    private static readonly CultureInfo Invariant = CultureInfo.InvariantCulture;

    [MethodImpl(Simd.Hot)]
    public object? ValueOf(StoredCell cell)
    {
        if (cell.Text is not { Length: > 0 } text) return null;
        NumberKind kind = cell.Style >= 0 && cell.Style < kindsByStyle.Count ? kindsByStyle[cell.Style] : default;
        return cell.Type switch
        {
            null or "n" => Number(text, kind),
            "s" => SharedString(text),
            "b" => XmlWalking.IsTrue(text),
            "d" => IsoDate(text.Trim(), kind),
            StoredCell.FormulaString => RichText.Unescape(text),
            _ => text,
        };
    }

    private object Number(string text, NumberKind kind) =>
        double.TryParse(text, NumberStyles.Float, Invariant, out double number) ? dates.ValueOf(number, kind) : text;

    private string SharedString(string text)
    {
        int index = int.Parse(text, Invariant);
        if (index >= 0 && index < sharedStrings.Count) return sharedStrings[index];
        throw new InvalidDataException("The text of a cell is missing from it.");
    }

    /// <summary>A date, a time of day or a duration in ISO 8601. What is none of these stays text.</summary>
    private object IsoDate(string text, NumberKind kind)
    {
        if (text.TrimStart('-').StartsWith('P')) return IsoDuration(text);

        const DateTimeStyles AsWritten = DateTimeStyles.NoCurrentDateDefault | DateTimeStyles.AdjustToUniversal;
        if (!DateTime.TryParse(text.TrimStart('T'), Invariant, AsWritten, out DateTime date)) return text;
        bool isTimeOnly = date.Date == DateTime.MinValue;
        if (isTimeOnly) return dates.ValueOf(date.TimeOfDay.TotalDays, NumberKind.Time);

        // A long time is written as the date that it would reach from day zero.
        return dates.ValueOf(dates.SerialOf(date), kind == NumberKind.Plain ? NumberKind.Date : kind);
    }

    private object IsoDuration(string text)
    {
        try
        {
            return dates.ValueOf(XmlConvert.ToTimeSpan(text).TotalDays, NumberKind.Elapsed);
        }
        catch (FormatException)
        {
            return text;
        }
    }
}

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
