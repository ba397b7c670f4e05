using System.Runtime.CompilerServices;
using System.Xml;
using HetTest.Core.Numerics;

namespace HetTest.Core.Input.Workbooks.OpenXml;

/// <summary>A cell as the file has it.</summary>
/// <param name="Type">Its t attribute; null for a number.</param>
/// <param name="Text">Its value or its inline string; null if it has neither.</param>
internal readonly record struct StoredCell(int Column, string? Type, int Style, string? Text, bool IsFormula)
{
    public const string InlineString = "inlineStr";
    public const string FormulaString = "str";

    /// <summary>Only a formula that gives text can give an empty result.</summary>
    public bool LacksResult => Type is FormulaString or InlineString ? Text is null : string.IsNullOrEmpty(Text);

    public bool IsZero => Type is null or "n" && Text == "0";

    /// <param name="nextColumn">Where the cell stands if it does not say.</param>
    [MethodImpl(Simd.Hot)]
    public static StoredCell Read(XmlReader xml, int nextColumn)
    {
        int column = xml.GetAttribute("r") is { Length: > 0 } address ? CellAddress.ColumnOf(address) : nextColumn;
        string? type = xml.GetAttribute("t");
        int style = xml.Integer("s") ?? 0;
        string? text = null;
        bool isFormula = false;
        int depth = xml.Depth;
        while (xml.MoveToChild(depth))
        {
            switch (xml.LocalName)
            {
                case "v":
                    text ??= xml.ReadString();
                    break;
                case "is":
                    text = RichText.Read(xml);
                    type = InlineString;
                    break;
                case "f":
                    isFormula = true;
                    break;
            }
        }
        return new(column, type, style, text, isFormula);
    }
}
