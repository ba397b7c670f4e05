namespace HetTest.Core.Input.Workbooks;

/// <summary>An open workbook, in one of the file formats.</summary>
internal interface IWorkbookReader : IDisposable
{
    IReadOnlyList<ISheet> Sheets { get; }
}

/// <summary>One sheet. Each call reads it anew, and only one sheet of a workbook is read at a time.</summary>
internal interface ISheet
{
    string Name { get; }

    bool IsVisible { get; }

    IReadOnlyList<MergedRange> ReadMerges();

    /// <summary>The rows that are not blank, from the top down.</summary>
    IEnumerable<SheetRow> ReadRows();
}
