using System.Collections;
using System.Collections.Specialized;
using System.Data;
using System.Management.Automation;
using System.Reflection;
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

/// <summary>
/// A short cut to a custom object's properties, by their places. Looking one up by name takes two locks and a hash,
/// which is most of the cost of a piped row. PowerShell keeps the list private: in an edition that names it otherwise
/// nothing is found here, and the caller looks up the name after all.
/// </summary>
internal readonly struct NoteProperties
{
    private const BindingFlags Private = BindingFlags.Instance | BindingFlags.NonPublic;
    private static readonly FieldInfo? MembersField = typeof(PSObject).GetField("_instanceMembers", Private);
    private static readonly FieldInfo? ListField = MembersField?.FieldType.GetField("_members", Private);

    private readonly OrderedDictionary? list;

    public NoteProperties(object row)
    {
        object? members = row is PSObject { BaseObject: PSCustomObject } ? MembersField?.GetValue(row) : null;
        list = members is null ? null : ListField?.GetValue(members) as OrderedDictionary;
        Count = list?.Count ?? 0;
    }

    public int Count { get; }

    /// <summary>Null unless a note property of just this name stands in this place.</summary>
    public PSNoteProperty? At(int place, string name) =>
        place < Count && list![place] is PSNoteProperty note && note.Name == name ? note : null;

    /// <summary>Whether the object has these properties, in this order, and no others.</summary>
    public bool Are(IReadOnlyList<string> names)
    {
        if (Count == 0 || Count != names.Count) return false;
        for (int place = 0; place < Count; place++)
        {
            if (At(place, names[place]) is null) return false;
        }
        return true;
    }
}
