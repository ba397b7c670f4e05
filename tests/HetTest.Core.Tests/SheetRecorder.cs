using HetTest.Core.Input;
using HetTest.Core.Input.Cells;
using HetTest.Core.Input.Workbooks;

namespace HetTest.Core.Tests;

/// <summary>Keeps whatever a workbook delivers.</summary>
internal sealed class SheetRecorder(params string[] wanted) : IRowSink
{
    private readonly List<object> cells = [];

    public IReadOnlyList<string> NamedColumns => wanted;

    public bool WantsEveryColumn => wanted.Length == 0;

    public CellSlot[] Slots { get; private set; }

    public Header Header { get; private set; }

    public SourceTraits Traits { get; private set; }

    public Log Log { get; } = new();

    public List<object[]> Rows { get; } = [];

    /// <summary>Thrown at the end of the first row.</summary>
    public Exception Failure { get; init; }

    public string Names => string.Join("|", Header.Names);

    public string[] Lines => [.. Rows.Select(row => string.Join("|", row.Select(CellReader.Label)))];

    public SheetRecorder Read(XlsxBuilder workbook) => Read(workbook.ToBytes());

    public SheetRecorder Read(byte[] workbook)
    {
        new Workbook(new DataFile("book.xlsx"), new MemoryStream(workbook)).Read(this, Log, Work());
        return this;
    }

    public void Begin(Header header, SourceTraits traits)
    {
        Assert.Null(Header);
        Header = header;
        Traits = traits;
        Slots = [.. header.Names.Select((_, ordinal) => new Slot(ordinal, cells))];
    }

    public void EndRow()
    {
        if (Failure is not null) throw Failure;
        Rows.Add([.. cells]);
        cells.Clear();
    }

    private sealed class Slot(int ordinal, List<object> cells) : CellSlot(ordinal)
    {
        public override void AddText(ReadOnlySpan<char> text) => cells.Add(text.ToString());

        public override void Add(object value) => cells.Add(value);
    }
}
