using System.Collections.Specialized;
using System.Management.Automation;
using System.Reflection;

namespace HetTest.PowerShell;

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
