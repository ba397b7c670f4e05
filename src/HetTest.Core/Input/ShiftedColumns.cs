using System.Globalization;

namespace HetTest.Core.Input;

/// <summary>
/// Import-Csv gives R's row names the first column's name, moves every other column along, and drops the last. All that
/// shows of it is a first column that counts the rows, though its name says that it measures something.
/// </summary>
internal sealed class ShiftedColumns
{
    private const int FewestRowsOfResponse = 5;
    private const int FewestRows = 12;

    private static readonly string[] CounterNames = ["X", "T", "I", "J", "K", "N", "H1", "#"];
    private static readonly string[] CounterEndings = ["ID", "NO", "NR", "NO.", "NR."];
    private static readonly string[] CounterWords =
    [
        "INDEX", "NUM", "ROW", "OBS", "CASE", "ORDER", "SEQ", "RANK", "POS", "RUN", "STEP", "TRIAL", "CYCLE", "ITER",
        "SAMPLE", "BATCH", "LOT", "ITEM", "UNIT", "SUBJECT", "PATIENT", "COUNT", "UNNAMED",
        "TIME", "PERIOD", "SECOND", "MINUTE", "HOUR", "DAY", "WEEK", "MONTH", "QUARTER", "YEAR",
    ];

    private int rowCount;

    /// <summary>Whether every first cell so far was its row's number, as text.</summary>
    public bool MayBeShifted { get; private set; } = true;

    public void Watch(object? firstCell)
    {
        rowCount++;
        MayBeShifted &= firstCell is string text && text == rowCount.ToString(CultureInfo.InvariantCulture);
    }

    public void Warn(string firstColumn, IRowSink sink, Log log)
    {
        Header first = new([firstColumn]);
        bool isUsed = sink.WantsEveryColumn || sink.NamedColumns.Any(first.Contains);
        bool isResponse = sink.NamedColumns.Take(1).Any(first.Contains);
        bool isTelling = rowCount >= (isResponse ? FewestRowsOfResponse : FewestRows);
        if (!MayBeShifted || !isUsed || !isTelling || IsNamedLikeCounter(first.Names[0])) return;
        log.Warn(new Notice(
            $"Column {Wording.Quote(firstColumn)} only counts the rows, from 1 to {Wording.Count(rowCount)}. " +
            "If the file has row names, as R's write.table gives it, Import-Csv has shifted every column by one. " +
            "In that case, give the file itself with -Path."));
    }

    private static bool IsNamedLikeCounter(string name)
    {
        string capitals = name.ToUpperInvariant();
        return CounterNames.Contains(capitals)
            || CounterEndings.Any(ending => capitals.EndsWith(ending, StringComparison.Ordinal))
            || CounterWords.Any(capitals.Contains);
    }
}
