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
    public IReadOnlyList<CellArea> ReadMerges()
    {
        if (!workbook.Package.MayMergeCells(path)) return [];
        List<CellArea> merges = [];
        using XmlReader xml = workbook.Package.OpenXml(path);
        while (xml.MoveToNext("mergeCell"))
        {
            if (xml.GetAttribute("ref") is { Length: > 0 } area) merges.Add(CellArea.Parse(area));
        }
        return merges;
    }

    public IEnumerable<SheetRow> ReadRows()
    {
        CellValues values = workbook.Values;
        SheetRow.Builder builder = new();
        List<SheetTable> tables = [.. ReadTables()];
        Dictionary<string, (string Text, CellAddress Home)> shared = [];
        foreach ((int index, List<StoredCell> cells) in StoredRows())
        {
            foreach (StoredCell cell in cells)
            {
                object? value = IsUncomputed(cell) ? SheetRow.Uncomputed : values.ValueOf(cell);
                builder.Set(cell.Column, value, FormulaOf(cell, new(index, cell.Column)));
            }
            if (builder.Finish(index) is { } row) yield return row;
        }

        CellFormula? FormulaOf(StoredCell cell, CellAddress address)
        {
            foreach (SheetTable table in tables)
            {
                if (table.IsSummedUpAt(address, cell.Formula)) return CellFormula.OfTable;
            }
            if (cell.Formula is not { } text) return null;
            if (cell.SharedId is not { } id) return CellFormula.Parse(text, address, address);

            // Of the cells that share a formula, only the first has its text.
            if (text.Length > 0 || !shared.ContainsKey(id)) shared[id] = (text, address);
            return CellFormula.Parse(shared[id].Text, shared[id].Home, address);
        }
    }

    private IEnumerable<SheetTable> ReadTables()
    {
        foreach (Relationship link in workbook.Package.RelationshipsOf(path).Where(link => link.Kind == "table"))
        {
            using XmlReader xml = workbook.Package.OpenXml(link.Path);
            xml.MoveToContent();
            CellArea area = CellArea.Parse(xml.GetAttribute("ref") ?? "A1");
            SheetTable table = new(xml.GetAttribute("displayName"), area, xml.Integer("totalsRowCount") ?? 0, []);
            while (xml.MoveToNext("tableColumn")) table.Columns.Add(xml.GetAttribute("name"));
            yield return table;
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
    /// XlsxWriter stores 0 as the result of every formula, and asks Excel to compute them. Apache POI stores 0.0, which
    /// Excel never writes, and need not ask. Such a zero is believed only if other formulas gave something else.
    /// </summary>
    private bool IsUncomputed(StoredCell cell)
    {
        if (cell.Formula is null) return false;
        if (cell.LacksResult) return true;
        if (!cell.IsZero || (cell.Text == "0" && !workbook.AsksToBeComputed)) return false;
        computedColumns ??= FindComputedColumns();
        return workbook.AsksToBeComputed ? !computedColumns.Contains(cell.Column) : computedColumns.Count == 0;
    }

    private HashSet<int> FindComputedColumns() =>
    [
        .. StoredRows()
            .SelectMany(row => row.Cells)
            .Where(cell => cell is { Formula: not null, LacksResult: false, IsZero: false })
            .Select(cell => cell.Column),
    ];

    /// <summary>What Excel's "Format as Table" makes.</summary>
    private sealed record SheetTable(string? Name, CellArea Area, int TotalsRowCount, List<string?> Columns)
    {
        /// <summary>In its row of totals, or further down by a formula such as AVERAGE(Sales[Price]).</summary>
        public bool IsSummedUpAt(CellAddress cell, string? formula)
        {
            if (cell.Row <= Area.Last.Row - TotalsRowCount || !Area.HasColumn(cell.Column)) return false;
            string? column = Columns.ElementAtOrDefault(cell.Column - Area.First.Column);
            return cell.Row <= Area.Last.Row || formula?.Contains($"{Name}[{column}]") == true;
        }
    }
}

/// <summary>A cell as the file has it.</summary>
/// <param name="Type">Its t attribute; null for a number.</param>
/// <param name="Text">Its value or its inline string; null if it has neither.</param>
internal readonly record struct StoredCell(
    int Column, string? Type, int Style, string? Text, string? Formula, string? SharedId)
{
    public const string InlineString = "inlineStr";
    public const string FormulaString = "str";

    /// <summary>Only a formula that gives text can give an empty result.</summary>
    public bool LacksResult => Type is FormulaString or InlineString ? Text is null : string.IsNullOrEmpty(Text);

    public bool IsZero => Type is null or "n" && Text is not null && Text.All(" -+0.E".Contains);

    /// <param name="nextColumn">Where the cell stands if it does not say.</param>
    [MethodImpl(Simd.Hot)]
    public static StoredCell Read(XmlReader xml, int nextColumn)
    {
        int column = xml.GetAttribute("r") is { Length: > 0 } address ? CellAddress.ColumnOf(address) : nextColumn;
        string? type = xml.GetAttribute("t");
        int style = xml.Integer("s") ?? 0;
        string? text = null;
        string? formula = null;
        string? sharedId = null;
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
                    sharedId = xml.GetAttribute("si");
                    formula = xml.ReadString();
                    break;
            }
        }
        return new(column, type, style, text, formula, sharedId);
    }
}
