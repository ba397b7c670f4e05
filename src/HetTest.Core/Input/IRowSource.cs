namespace HetTest.Core.Input;

/// <summary>Where rows come from: a text file, a workbook or a pipeline of objects.</summary>
internal interface IRowSource
{
    /// <summary>Names the receiver of the rows. A pipeline then hands them on as they arrive.</summary>
    void Open(IRowSink sink);

    /// <summary>
    /// Delivers the rows that are left, each once and in constant memory. With one thread in the workload, it uses
    /// only the caller's.
    /// </summary>
    void ReadToEnd(Log log, Workload workload);
}

/// <summary>
/// Where a source delivers its rows: <see cref="Begin"/> once, and then for every row one cell to each of the
/// <see cref="Slots"/>, followed by <see cref="EndRow"/>.
/// </summary>
internal interface IRowSink
{
    /// <summary>The columns that must exist, which are the best evidence of where the header stands.</summary>
    IReadOnlyList<string> NamedColumns { get; }

    /// <summary>
    /// Whether columns that are not named matter too, as they do for "." in a formula. Any object may bring a new
    /// column, so a pipeline then holds its rows back until the last has arrived.
    /// </summary>
    bool WantsEveryColumn { get; }

    /// <summary>The cells wanted from the next row. A sink may give up columns on the way, but add none.</summary>
    CellSlot[] Slots { get; }

    void Begin(Header header, SourceTraits traits);

    void EndRow();
}

/// <summary>A sink with columns that need not exist. A pipeline lists them, as a later row may have them.</summary>
internal interface IOptionalColumns
{
    IReadOnlyList<string> OptionalColumns { get; }
}

/// <summary>Takes one column's cells.</summary>
/// <param name="ordinal">The column's place in the header.</param>
internal abstract class CellSlot(int ordinal)
{
    public int Ordinal => ordinal;

    public abstract void AddText(ReadOnlySpan<char> text);

    /// <summary>Takes a cell of any .NET type.</summary>
    public abstract void Add(object? value);
}

/// <param name="Delimiter">Null for objects and workbooks.</param>
/// <param name="AddressOf">In a workbook: the address, such as B7, of a row index and an ordinal.</param>
internal sealed record SourceTraits(char? Delimiter = null, Func<int, int, string>? AddressOf = null)
{
    /// <summary>The optional columns that are in the header only because a later object may bring them.</summary>
    public IReadOnlyList<string> UnseenColumns { get; init; } = [];
}
