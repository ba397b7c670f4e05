using HetTest.Core.Input.Cells;

namespace HetTest.Core.Input.Text;

/// <summary>A copy of one record of a text file.</summary>
/// <param name="IsQuoted">For each field, whether it stood in quotes.</param>
/// <param name="Number">The record's place, counted from the header as 1.</param>
internal sealed record TextRow(string[] Fields, bool[] IsQuoted, int Number)
{
    public int Count => Fields.Length;

    /// <summary>The number of fields, without the empty ones at the end.</summary>
    public int Filled => HeaderCandidate.Filled(Fields);

    /// <summary>Without padding; empty beyond the end of the record.</summary>
    public string this[int ordinal] => ordinal < Count ? CellReader.Trim(Fields[ordinal].AsSpan()).ToString() : "";
}
