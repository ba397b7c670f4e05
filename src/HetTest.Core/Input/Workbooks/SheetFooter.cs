using HetTest.Core.Input.Text;

namespace HetTest.Core.Input.Workbooks;

/// <summary>
/// Holds back the rows that look like lines of text under a table, such as its source or a footnote. If more data
/// follows, they were part of the table after all.
/// </summary>
internal sealed class SheetFooter(SheetHeader header, Action<SheetRow> deliver)
{
    private const int MostLines = 100;

    private readonly List<SheetRow> lines = [];
    private readonly int tableWidth = header.Candidate.Header.Named.Count();
    private readonly int firstColumn = header.Candidate.Header.Names.TakeWhile(name => name.Length == 0).Count();
    private SheetRow? lastData;

    /// <summary>The rows that have not been delivered.</summary>
    public IReadOnlyList<SheetRow> Lines => lines;

    public void Add(SheetRow row)
    {
        if (lastData is not null && lines.Count < MostLines && IsLineOfText(row, lastData))
        {
            lines.Add(row);
            return;
        }
        foreach (SheetRow line in lines) deliver(line);
        lines.Clear();
        deliver(row);
        lastData = row;
    }

    private static bool IsCaption(SheetRow row, int column) => row[column] is string text && text.TrimEnd()[^1] == ':';

    private bool IsLineOfText(SheetRow row, SheetRow above)
    {
        int first = 0;
        while (!row.IsFilled(first)) first++;
        if (row[first] is not string text) return false;

        // "Printed:" with a date beside it.
        if (IsCaption(row, first) && !IsCaption(above, first)) return row.FilledColumns.Count() <= 2;

        // Most rows end here, without the cost of parsing their text.
        if (!row.IsAllText || !row.FilledColumns.All(row.IsWord)) return false;

        bool isSetOff = lines.Count > 0 || row.Index > above.Index + 1;
        bool isPhrase = Prose.WordCount(text) > 1;
        if (isSetOff) return isPhrase || row.FilledColumns.Count() < tableWidth;

        bool isAlone = row.Width == first + 1 && tableWidth > 1;
        if (!isAlone) return false;
        if (first > firstColumn) return Prose.IsSentence(text);

        // Straight under the data, a single word may be a mistyped number, or a level whose other cells are missing.
        bool isStrayWord = !text.Any(char.IsDigit) && !above.IsWord(first);
        return isPhrase || isStrayWord;
    }
}
