using Sylvan.Data.Csv;

namespace HetTest.Core.Input.Text;

/// <summary>A line that may be the header, and the first rows below it.</summary>
internal sealed class TableStart
{
    private TableStart(TextRow names, List<TextRow> rows, char delimiter, IReadOnlyList<string> wanted)
    {
        Rows = rows;
        HasRowNames = RowNames.AreIn(names, rows, delimiter);
        Names = HasRowNames ? RowNames.WithTheirColumn(names) : names;
        Candidate = new(Names.Fields, [.. rows.Take(HeaderCandidate.RowsCompared).Select(row => row.Fields)], wanted);
    }

    /// <summary>The header's fields, with an empty one for row names.</summary>
    public TextRow Names { get; }

    /// <summary>Without blank lines, comments and rules.</summary>
    public IReadOnlyList<TextRow> Rows { get; }

    public bool HasRowNames { get; }

    public HeaderCandidate Candidate { get; }

    /// <summary>Takes the first line of the text for the header. Null if it cannot be split.</summary>
    public static TableStart? Read(string text, Splitter splitter, IReadOnlyList<string> wanted, int mostRows)
    {
        TextRow? names = null;
        List<TextRow> rows = [];
        try
        {
            using CsvRecords records = splitter.Open(new StringReader(text), isLax: true);
            if (records.Read()) names = records.ToRow();
            while (names is not null && rows.Count < mostRows && records.Read())
            {
                if (records.IsComment(names.Count)) continue;
                TextRow row = records.ToRow();
                if (row.Filled > 0 && !Rules.IsRule(row.Fields, isUnderHeader: row.Number == 2)) rows.Add(row);
            }
        }
        catch (CsvFormatException)
        {
            // The rows so far are evidence enough. The real reading reports the fault, with its line.
        }
        return names is null ? null : new(names, rows, splitter.Delimiter, wanted);
    }
}
