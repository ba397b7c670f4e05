using System.Collections;
using System.Data;
using System.Management.Automation;
using HetTest.Core;
using HetTest.Core.Input;
using HetTest.Core.Input.Cells;

namespace HetTest.PowerShell;

/// <summary>Copies the cells of objects, hashtables and DataRows into columns as they arrive, and keeps none of the rows.</summary>
internal sealed class RowBinder : IRowSource
{
    // JSON and hashtables often leave out an empty cell, so the first row need not show every column.
    private const int MostRowsAwaited = 1000;

    // These are no part of "all other columns" in a formula.
    private static readonly string[] AddedByRemoting = ["PSComputerName", "RunspaceId", "PSShowComputerName"];

    private IReadOnlyList<string> wanted = [];
    private IRowSink sink = null!;
    private readonly List<Dictionary<string, object?>> waiting = [];
    private readonly List<string> names = [];
    private IRowSink? builder;

    public void Open(IRowSink sink) => (this.sink, wanted) = (sink, sink.NamedColumns);

    /// <summary>Adds a row, or all the rows of a collection.</summary>
    public void Add(object? item)
    {
        object? value = Unwrap(item);
        if (value is null) return;
        if (value is DataTable table) value = table.Rows;
        if (value is IEnumerable rows and not (string or IDictionary or IDictionary<string, object?> or System.Xml.XmlNode))
        {
            foreach (object? row in rows) AddRow(row);
        }
        else
        {
            AddRow(item);
        }
    }

    public void ReadToEnd(Log log, Workload workload)
    {
        if (builder is null && waiting.Count == 0) throw new HetTestException(ErrorId.NoRows, "No rows arrived. Pipe the observations in, or give -Path or -InputObject.");
        if (builder is null) Bind();
    }

    private static object? Unwrap(object? value) => value is PSObject { BaseObject: not PSCustomObject } wrapper ? wrapper.BaseObject : value;

    private static IEnumerable<string> NamesOf(object row) => Unwrap(row) switch
    {
        IDictionary dictionary => dictionary.Keys.Cast<object>().Select(CellReader.Label),
        IDictionary<string, object?> dictionary => dictionary.Keys,
        DataRow dataRow => dataRow.Table.Columns.Cast<DataColumn>().Select(column => column.ColumnName),
        _ => PSObject.AsPSObject(row).Properties.Select(property => property.Name),
    };

    private static object? CellOf(object row, string name)
    {
        try
        {
            object? cell = Unwrap(row) switch
            {
                IDictionary dictionary => dictionary[name] ?? (int.TryParse(name, out int number) && dictionary is Hashtable ? dictionary[number] : null),
                IDictionary<string, object?> dictionary => dictionary.TryGetValue(name, out object? value) ? value : null,
                DataRow dataRow => dataRow.Table.Columns[name] is { } column ? dataRow[column] : null,
                _ => PSObject.AsPSObject(row).Properties[name]?.Value,
            };

            // An enum that has been through a job is a number underneath, and must stay the category that it was.
            return cell is PSObject { BaseObject: not string } wrapper && wrapper.TypeNames.Contains("Deserialized.System.Enum") ? wrapper.ToString() : Unwrap(cell);
        }
        catch (GetValueException)
        {
            // As at the prompt, a property that cannot be read is empty.
            return null;
        }
    }

    private void AddRow(object? row)
    {
        if (row is null || Unwrap(row) is DataRow { RowState: DataRowState.Deleted }) return;
        if (Unwrap(row) is var value and (string or IConvertible or Array))
        {
            throw new HetTestException(ErrorId.InvalidInputObject,
                $"A row must have named columns, but a {value.GetType().Name} arrived. Pipe in objects or hashtables, such as those of Import-Csv, or give a file with -Path.");
        }
        if (builder is not null)
        {
            foreach (CellSlot slot in builder.Slots) slot.Add(CellOf(row, names[slot.Ordinal]));
            builder.EndRow();
            return;
        }

        List<string> own = [.. NamesOf(row).Except(AddedByRemoting.Except(wanted, StringComparer.OrdinalIgnoreCase))];
        names.AddRange([.. own.Except(names, StringComparer.OrdinalIgnoreCase)]);
        waiting.Add(own.GroupBy(name => name, StringComparer.OrdinalIgnoreCase).ToDictionary(name => name.Key, name => CellOf(row, name.Key), StringComparer.OrdinalIgnoreCase));
        Header header = new(names);
        if (Unwrap(row) is FileInfo && !wanted.All(header.Contains))
        {
            throw new HetTestException(ErrorId.InvalidInputObject, "Files arrived instead of rows. Give a file with -Path; for several, pipe them through Import-Csv, or use ForEach-Object.");
        }
        if (waiting.Count == MostRowsAwaited || wanted.All(header.Contains)) Bind();
    }

    private void Bind()
    {
        Header header = new(names);
        if (wanted.FirstOrDefault(name => !header.Contains(name)) is { } missing && ImportCsvFaults.Diagnose(header, missing) is { } diagnosis) throw diagnosis;
        sink.Begin(header, new());
        builder = sink;
        waiting.ForEach(AddRow);
        waiting.Clear();
    }
}
