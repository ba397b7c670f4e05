using System.Data;
using System.Management.Automation;
using HetTest.Core;
using HetTest.Core.Input;

namespace HetTest.PowerShell;

/// <summary>Hands the cells of piped objects to a sink as they arrive, and keeps none of the objects.</summary>
/// <param name="threads">
/// With one, the sink has each row before the next arrives. With more, another thread delivers them in batches.
/// </param>
internal sealed class RowBinder(int threads) : IRowSource
{
    // JSON and hashtables often leave out an empty cell, so the first row need not show every column.
    private const int MostRowsAwaited = 1000;

    // No model can use this many, so it is time for the sink to say so.
    private const int MostColumnsAwaited = 10 * Limits.ModelColumns;

    // These are no part of "all other columns" in a formula.
    private static readonly string[] AddedByRemoting = ["PSComputerName", "RunspaceId", "PSShowComputerName"];

    private readonly WaitingRows waiting = new();
    private readonly ShiftedColumns shift = new();
    private HashSet<string> ignored = [];
    private IRowSink sink = null!;
    private RowRelay? relay;
    private bool hasNamedColumns;

    /// <summary>The properties' names by their ordinals, once the sink has its header.</summary>
    private string[]? names;

    public void Open(IRowSink sink)
    {
        this.sink = sink;
        ignored = [.. AddedByRemoting.Except(sink.NamedColumns, StringComparer.OrdinalIgnoreCase)];
    }

    /// <summary>Adds a row, or all the rows of a collection.</summary>
    public void Add(object? item)
    {
        if (item is PSObject { BaseObject: PSCustomObject })
        {
            AddRow(new(item));
            return;
        }
        foreach (object? row in RowObject.RowsIn(item) ?? new[] { item })
        {
            if (IsRow(RowObject.Unwrap(row))) AddRow(new(row!));
        }
    }

    public void ReadToEnd(Log log, Workload workload)
    {
        if (waiting.Count == 0)
        {
            throw new HetTestException(
                ErrorId.NoRows, "No rows arrived. Pipe the observations in, or give -Path or -InputObject.");
        }
        if (names is null) Begin(workload);
        relay?.Finish();
        if (waiting.Names.Count > 0) shift.Warn(waiting.Names[0], sink, log);
    }

    private static bool IsRow(object? value) => value switch
    {
        null or DataRow { RowState: DataRowState.Deleted } => false,
        string or IConvertible or Array => throw new HetTestException(
            ErrorId.InvalidInputObject,
            $"A row must have named columns, but a {value.GetType().Name} arrived. " +
            "Pipe in objects or hashtables, such as those of Import-Csv, or give a file with -Path."),
        _ => true,
    };

    private static void Relay(RowObject row, string[] names, RowRelay relay)
    {
        RowBatch batch = relay.Batch;
        foreach (int ordinal in batch.Ordinals) batch.Add(row.Cell(ordinal, names[ordinal]));
        relay.EndRow();
    }

    private void AddRow(RowObject row)
    {
        if (names is null) Hold(row);
        else if (relay is null) Deliver(row, names);
        else Relay(row, names, relay);

        if (names is null) BeginIfReady(row);
        if (shift.MayBeShifted) shift.Watch(waiting.Names.Count > 0 ? row.Cell(0, waiting.Names[0]) : null);
    }

    private void Deliver(RowObject row, string[] names)
    {
        foreach (CellSlot slot in sink.Slots) slot.Add(row.Cell(slot.Ordinal, names[slot.Ordinal]));
        sink.EndRow();
    }

    private void Hold(RowObject row)
    {
        if (row.HasOnly(waiting.Names))
        {
            for (int i = 0; i < waiting.Names.Count; i++) waiting.Set(i, row.Cell(i, waiting.Names[i]));
        }
        else
        {
            foreach ((string name, object? cell) in row.Cells())
            {
                if (!ignored.Contains(name)) waiting.Set(waiting.OrdinalOf(name), cell);
            }
        }
        waiting.EndRow();
    }

    private void BeginIfReady(RowObject row)
    {
        if (!hasNamedColumns) hasNamedColumns = sink.NamedColumns.All(new Header(waiting.Names).Contains);
        if (!hasNamedColumns && row.IsFile)
        {
            throw new HetTestException(
                ErrorId.InvalidInputObject,
                "Files arrived instead of rows. Give a file with -Path; " +
                "for several, pipe them through Import-Csv, or use ForEach-Object.");
        }
        bool isComplete = hasNamedColumns && !sink.WantsEveryColumn;
        bool isHopeless = !hasNamedColumns && waiting.Count >= MostRowsAwaited;
        if (isComplete || isHopeless || waiting.Names.Count > MostColumnsAwaited) Begin(workload: null);
    }

    private void Begin(Workload? workload)
    {
        Header header = new(waiting.Names);
        string? missing = sink.NamedColumns.FirstOrDefault(name => !header.Contains(name));
        bool isLoneWantedColumn = waiting.Names.Count == 1 && sink.NamedColumns.Any(header.Contains);
        bool mayBeMisread = missing is not null && !isLoneWantedColumn;
        if (mayBeMisread && ImportCsvFaults.Diagnose(waiting.Names, missing!) is { } diagnosis) throw diagnosis;

        IReadOnlyList<string> optional = (sink as IOptionalColumns)?.OptionalColumns ?? [];
        List<string> unseen = [.. optional.Where(name => !header.Contains(name))];
        foreach (string name in unseen) waiting.OrdinalOf(name);
        sink.Begin(new(waiting.Names), new() { UnseenColumns = unseen });
        names = [.. waiting.Names];
        while (waiting.DeliverSome(sink)) workload?.ThrowIfCancelled();
        if (threads > 1) relay = new(sink, names.Length, usesSecondThread: true);
    }
}
