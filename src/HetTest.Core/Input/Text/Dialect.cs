namespace HetTest.Core.Input.Text;

/// <summary>How a text file is laid out.</summary>
/// <param name="Offset">The number of characters before the header.</param>
/// <param name="Line">The header's line, counted from 1.</param>
internal sealed record Dialect(Splitter Splitter, int Offset, int Line, TableStart Start)
{
    public Header Header => Start.Candidate.Header;
}
