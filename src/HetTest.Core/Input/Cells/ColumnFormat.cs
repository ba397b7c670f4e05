using System.Globalization;

namespace HetTest.Core.Input.Cells;

/// <summary>
/// Decides how each column is written. A column's own cells have the first word, then -Culture, then the other columns,
/// then the delimiter. What is still open after that is an error.
/// </summary>
/// <param name="delimiter">The file's delimiter; null for objects and workbooks.</param>
internal sealed class ColumnFormat(IReadOnlyList<Column> witnesses, CultureInfo? culture, char? delimiter, Action<string> verbose)
{
    private static readonly CellKind[][] Families =
    [
        [CellKind.Number, CellKind.PointNumber, CellKind.CommaNumber, CellKind.UnsettledPoint, CellKind.UnsettledComma],
        [CellKind.Date, CellKind.DayFirstDate, CellKind.MonthFirstDate, CellKind.UnsettledDate],
        [CellKind.Duration],
        [CellKind.ShortDuration],
        [CellKind.Boolean],
    ];

    /// <summary>
    /// Whether a column holds categories. Words must prevail both among its cells and among its distinct values:
    /// otherwise they are strays in a numeric column, and reading that as categories would give nonsense.
    /// </summary>
    public static bool IsText(Column column)
    {
        int words = column.CountOf(CellKind.Text);
        int values = column.Count - words - column.CountOf(CellKind.Empty) - column.CountOf(CellKind.MissingWord);
        return column.HasLabels && words > values && 2 * column.NumericLabelCount <= column.Labels.Count;
    }

    /// <summary>Gives every cell of the column its final value, or says why that cannot be done.</summary>
    public void ReadAsNumbers(Column column, bool mayBeCategory)
    {
        string name = Wording.Quote(column.Name);
        if (column.FirstOf(CellKind.Text) is { } stray)
        {
            throw new HetTestException(ErrorId.NotANumber, IsText(column)
                ? $"Column {name} must hold numbers here, but it holds text, such as {stray}. Choose a numeric column, or recode this one."
                : $"Row {stray.Index + 1} of column {name} holds {Wording.Quote(stray.Text)}, which is not a number (rows are counted below the header). " +
                  Remedy(column, stray.Text, mayBeCategory) + ImportCsvFaults.EncodingHint(stray.Text));
        }

        Column.Example[] firsts = [.. Families.Select(family => family.Select(column.FirstOf).FirstOrDefault(example => example is not null)).OfType<Column.Example>()];
        if (firsts.Length > 1) throw Mixed(column, "different kinds of value", firsts[0], firsts[1]);
        if (column.UnitClash is var (one, other)) throw Mixed(column, one.Text.Contains('%') || other.Text.Contains('%') ? "percentages and amounts" : "currencies", one, other);

        bool? isComma = OwnEvidence(column, CellKind.CommaNumber, CellKind.PointNumber, "decimal commas and decimal points");
        if ((column.FirstOf(CellKind.UnsettledComma) ?? column.FirstOf(CellKind.UnsettledPoint)) is { } number)
        {
            isComma ??= DecimalCommaElsewhere(column) ?? throw new HetTestException(ErrorId.AmbiguousFormat,
                $"Column {name} does not show whether the mark in {number} separates thousands or decimals. " +
                "Add -Culture en-US for a decimal point (1,234.5), or -Culture de-DE for a decimal comma (1.234,5).");
            Revise(column, isComma.Value ? CellKind.UnsettledComma : CellKind.UnsettledPoint, value => value / 1000);
        }
        if (column.LargestPercentage > 0) RequirePercentSigns(column);

        bool? isDayFirst = OwnEvidence(column, CellKind.DayFirstDate, CellKind.MonthFirstDate, "day-first and month-first dates");
        if (column.FirstOf(CellKind.UnsettledDate) is { } date)
        {
            isDayFirst ??= DayFirstElsewhere() ?? throw new HetTestException(ErrorId.AmbiguousFormat,
                $"Column {name} does not show whether the day or the month comes first in {date}. " +
                "Add -Culture en-US for month first, or -Culture en-GB for day first.");
            if (!isDayFirst.Value) Revise(column, CellKind.UnsettledDate, DateText.SwapDayAndMonth);
        }
        int family = Array.FindIndex(Families, kinds => kinds.Any(kind => column.CountOf(kind) > 0));
        ValueKind kind = family switch { 1 => ValueKind.Date, 2 or 3 => ValueKind.Duration, 4 => ValueKind.Boolean, _ => ValueKind.Number };
        column.Format = new(kind, isComma, isDayFirst, Culture: culture?.Name, Unit: column.Unit);
        verbose($"Column {name}: {Describe(column, isComma, isDayFirst)}.");
    }

    private static string Remedy(Column column, string stray, bool mayBeCategory) =>
        stray.Equals(column.Name, StringComparison.OrdinalIgnoreCase) ? "The header is repeated there. Remove that line."
        : stray is "-" or "\u2013" or "\u2014" ? "Write 0 where a dash means zero, and empty the cell where it means unknown."
        : "Correct the cell, or empty it to drop the row." + (mayBeCategory ? $" If the column holds categories, add -Categorical {Wording.Quote(column.Name)}." : "");

    /// <summary>Beside 12%, 0.15 is a fraction; but 15 is out of all proportion, and has probably lost its sign.</summary>
    private static void RequirePercentSigns(Column column)
    {
        for (int row = 0; row < column.Count; row++)
        {
            double size = Math.Abs(column.ValueAt(row));
            if (!(size > column.LargestPercentage && size >= Math.Min(1, 10 * column.LargestPercentage))) continue;
            throw new HetTestException(ErrorId.MixedFormats,
                $"Column {Wording.Quote(column.Name)} mixes percentages with plain numbers that are far larger, such as {Wording.Number(column.ValueAt(row))} in row {row + 1}. " +
                "Give every cell a percent sign, or none.");
        }
    }

    private static string Describe(Column column, bool? isComma, bool? isDayFirst) =>
        Array.FindIndex(Families, family => family.Any(kind => column.CountOf(kind) > 0)) switch
        {
            0 => isComma is null ? "numbers" : $"numbers with a decimal {(isComma.Value ? "comma" : "point")}",
            1 => $"dates{(isDayFirst is null ? "" : isDayFirst.Value ? ", day first" : ", month first")}, read as days since 1970",
            2 or 3 => "time spans, hours first, read as seconds",
            4 => "true and false, read as 1 and 0",
            _ => "no values",
        };

    private static bool? OwnEvidence(Column column, CellKind yes, CellKind no, string what) => (column.FirstOf(yes), column.FirstOf(no)) switch
    {
        (null, null) => null,
        ({ } first, { } second) => throw Mixed(column, what, first, second),
        var (first, _) => first is not null,
    };

    private static HetTestException Mixed(Column column, string what, Column.Example one, Column.Example other) => new(ErrorId.MixedFormats,
        $"Column {Wording.Quote(column.Name)} mixes {what}: {one} and {other}. Write all its cells the same way. " +
        $"If the column holds categories, add -Categorical {Wording.Quote(column.Name)}.");

    private static void Revise(Column column, CellKind kind, Func<double, double> revise)
    {
        for (int row = 0, left = column.CountOf(kind); left > 0; row++)
        {
            if (column.KindAt(row) != kind) continue;
            column.ValueAt(row) = revise(column.ValueAt(row));
            left--;
        }
    }

    /// <summary>950 beside 1.020 and 1.340: the whole numbers are out of all proportion unless the point marks thousands.</summary>
    private static bool LooksLikeThousands(Column column)
    {
        double whole = 0, dotted = 0;
        for (int row = 0; row < column.Count; row++)
        {
            if (column.KindAt(row) == CellKind.Number) whole = Math.Max(whole, Math.Abs(column.ValueAt(row)));
            if (column.KindAt(row) == CellKind.UnsettledPoint) dotted = Math.Max(dotted, Math.Abs(column.ValueAt(row)) / 1000);
        }
        return whole >= 100 && whole > dotted;
    }

    private bool? DecimalCommaElsewhere(Column column)
    {
        if (culture is not null) return culture.NumberFormat.NumberDecimalSeparator == ",";
        (bool commas, bool points) = (Witnessed(CellKind.CommaNumber), Witnessed(CellKind.PointNumber));
        if (commas || points) return commas == points ? null : commas;

        // Semicolons are chosen to leave the comma free for decimals. And 1.234 is what programs write, so it is taken
        // at its word unless something speaks against it.
        if (column.CountOf(CellKind.UnsettledComma) > 0) return delimiter == ';' ? true : null;
        return delimiter == ',' || (delimiter != ';' && !Witnessed(CellKind.UnsettledComma) && !LooksLikeThousands(column)) ? false : null;
    }

    private bool? DayFirstElsewhere()
    {
        if (culture?.DateTimeFormat.ShortDatePattern is { } pattern) return pattern.IndexOf('d') < pattern.IndexOf('M');
        bool dayFirst = Witnessed(CellKind.DayFirstDate);
        return dayFirst == Witnessed(CellKind.MonthFirstDate) ? null : dayFirst;
    }

    private bool Witnessed(CellKind kind) => witnesses.Any(column => column.CountOf(kind) > 0 && column.CountOf(CellKind.Text) == 0);
}
