using System.Runtime.CompilerServices;
using System.Xml;
using HetTest.Core.Numerics;

namespace HetTest.Core.Input.Workbooks.OpenXml;

/// <summary>Streams the XML of one sheet.</summary>
internal sealed class OpenXmlSheet(OpenXmlWorkbook workbook, string path, string name, bool isVisible) : ISheet
{
    private HashSet<int>? computedColumns;

    public string Name => name;

    public bool IsVisible => isVisible;

    /// <summary>They are listed after all the rows.</summary>
    public IReadOnlyList<MergedRange> ReadMerges()
    {
        if (!workbook.Package.Mentions(path, "mergeCell")) return [];
        List<MergedRange> merges = [];
        using XmlReader xml = workbook.Package.OpenXml(path);
        while (xml.MoveToNext("mergeCell"))
        {
            if (xml.GetAttribute("ref")?.Split(':') is not [var first, var last]) continue;
            merges.Add(new(CellAddress.Parse(first), CellAddress.Parse(last)));
        }
        return merges;
    }

    public IEnumerable<SheetRow> ReadRows()
    {
        CellValues values = workbook.Values;
        SheetRow.Builder builder = new();
        foreach ((int index, List<StoredCell> cells) in StoredRows())
        {
            foreach (StoredCell cell in cells)
            {
                builder.Set(cell.Column, IsUncomputed(cell) ? UncomputedFormulas.Cell : values.ValueOf(cell));
            }
            if (builder.Finish(index) is { } row) yield return row;
        }
    }

    /// <summary>The list of cells is good until the next row is read.</summary>
    private IEnumerable<(int Index, List<StoredCell> Cells)> StoredRows()
    {
        using XmlReader xml = workbook.Package.OpenXml(path);
        if (!xml.MoveToNext("sheetData")) yield break;

        List<StoredCell> cells = [];
        int depth = xml.Depth;
        int rowNumber = 0;
        while (xml.MoveToChild(depth, "row"))
        {
            workbook.Workload.ThrowIfCancelled();
            rowNumber = xml.Integer("r") ?? rowNumber + 1;
            cells.Clear();
            while (xml.MoveToChild(depth + 1, "c"))
            {
                int nextColumn = cells.Count == 0 ? 0 : cells[^1].Column + 1;
                cells.Add(StoredCell.Read(xml, nextColumn));
            }
            yield return (rowNumber - 1, cells);
        }
    }

    /// <summary>
    /// XlsxWriter stores 0 as the result of every formula. Such a zero is believed only if another formula in its
    /// column gave something else.
    /// </summary>
    private bool IsUncomputed(StoredCell cell)
    {
        if (!cell.IsFormula) return false;
        if (cell.LacksResult) return true;
        if (!cell.IsZero || !workbook.AsksToBeComputed) return false;
        computedColumns ??= FindComputedColumns();
        return !computedColumns.Contains(cell.Column);
    }

    private HashSet<int> FindComputedColumns() =>
    [
        .. StoredRows()
            .SelectMany(row => row.Cells)
            .Where(cell => cell is { IsFormula: true, LacksResult: false, IsZero: false })
            .Select(cell => cell.Column),
    ];
}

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
