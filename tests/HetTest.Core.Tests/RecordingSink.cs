using System.Text;
using HetTest.Core.Input;

namespace HetTest.Core.Tests;

/// <summary>Notes down all that a source delivers.</summary>
internal sealed class RecordingSink(params string[] columns) : IRowSink
{
    private readonly List<string> cells = [];

    public IReadOnlyList<string> NamedColumns => columns;

    public bool WantsEveryColumn => false;

    public CellSlot[] Slots { get; private set; } = [];

    /// <summary>Each row's cells without padding, joined by bars.</summary>
    public List<string> Rows { get; } = [];

    public int BeginCount { get; private set; }

    public HashSet<int> Threads { get; } = [];

    public Log Log { get; } = new();

    public void Begin(Header header, SourceTraits traits)
    {
        BeginCount++;
        Slots = [.. columns.Select(name => new Slot(header.Find(name), cells))];
    }

    public void EndRow()
    {
        Threads.Add(Environment.CurrentManagedThreadId);
        Rows.Add(string.Join('|', cells));
        cells.Clear();
    }

    public RecordingSink Read(string text) => Read(Encoding.UTF8.GetBytes(text));

    public RecordingSink Read(byte[] content, int threads = 1)
    {
        string path = Path.GetTempFileName();
        try
        {
            File.WriteAllBytes(path, content);
            DataFile file = new(path);
            file.Open(this);
            file.ReadToEnd(Log, Work(threads));
            return this;
        }
        finally
        {
            File.Delete(path);
        }
    }

    private sealed class Slot(int ordinal, List<string> cells) : CellSlot(ordinal)
    {
        public override void AddText(ReadOnlySpan<char> text) => cells.Add(text.Trim().ToString());

        public override void Add(object value) => cells.Add($"{value}");
    }
}
