using System.Collections;
using System.Data;
using System.Management.Automation;
using HetTest.Core.Input.Cells;

namespace HetTest.PowerShell;

/// <summary>Whatever stands for a row: an object, a dictionary or a DataRow.</summary>
internal readonly struct RowObject(object row)
{
    private readonly NoteProperties notes = new(row);

    public bool IsFile => Unwrap(row) is FileInfo;

    /// <summary>The object itself, unless it is a custom object, whose properties are in its wrapper.</summary>
    public static object? Unwrap(object? value) =>
        value is PSObject { BaseObject: not PSCustomObject } wrapper ? wrapper.BaseObject : value;

    /// <summary>The rows of a table or a list; null for anything else.</summary>
    public static IEnumerable? RowsIn(object? item) => Unwrap(item) switch
    {
        DataTable table => table.Rows,
        string or IDictionary or IDictionary<string, object?> or System.Xml.XmlNode => null,
        var other => other as IEnumerable,
    };

    /// <summary>True only if the row has just these columns. It is quick, and may say false though it has.</summary>
    public bool HasOnly(IReadOnlyList<string> names) => notes.Are(names);

    public IEnumerable<(string Name, object? Cell)> Cells() => CellsOf(row);

    /// <summary>Null if the row has no such cell.</summary>
    /// <param name="ordinal">Where the cell is likely to stand.</param>
    public object? Cell(int ordinal, string name) =>
        notes.At(ordinal, name) is { } note ? Plain(note.Value) : CellOf(row, name);

    private static IEnumerable<(string Name, object? Cell)> CellsOf(object row) => Unwrap(row) switch
    {
        IDictionary dictionary => dictionary.Keys.Cast<object>()
            .Select(key => (CellReader.Label(key), Plain(dictionary[key]))),
        IDictionary<string, object?> dictionary => dictionary.Select(entry => (entry.Key, Plain(entry.Value))),
        DataRow dataRow => dataRow.Table.Columns.Cast<DataColumn>()
            .Select(column => (column.ColumnName, Plain(dataRow[column]))),
        _ => PSObject.AsPSObject(row).Properties.Select(property => (property.Name, ValueOf(property))),
    };

    private static object? CellOf(object row, string name) => Unwrap(row) switch
    {
        IDictionary dictionary => Plain(dictionary[name] ?? ByNumericKey(dictionary, name)),
        IDictionary<string, object?> dictionary => dictionary.TryGetValue(name, out object? cell) ? Plain(cell) : null,
        DataRow dataRow => dataRow.Table.Columns[name] is { } column ? Plain(dataRow[column]) : null,
        _ => ValueOf(PSObject.AsPSObject(row).Properties[name]),
    };

    private static object? ByNumericKey(IDictionary dictionary, string name) =>
        dictionary is Hashtable && int.TryParse(name, out int number) ? dictionary[number] : null;

    private static object? ValueOf(PSPropertyInfo? property)
    {
        try
        {
            return Plain(property?.Value);
        }
        catch (GetValueException)
        {
            // As at the prompt, a property that cannot be read is empty.
            return null;
        }
    }

    /// <summary>An enum that has been through a job is a number underneath, but must stay a category.</summary>
    private static object? Plain(object? cell)
    {
        if (cell is not PSObject wrapper) return cell;
        bool isEnum = wrapper.BaseObject is not string && wrapper.TypeNames.Contains("Deserialized.System.Enum");
        return isEnum ? wrapper.ToString() : Unwrap(wrapper);
    }
}
