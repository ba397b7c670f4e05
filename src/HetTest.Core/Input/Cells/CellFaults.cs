using System.Globalization;
using HetTest.Core.Input.Summaries;

namespace HetTest.Core.Input.Cells;

/// <summary>The errors for cells that cannot be read.</summary>
internal static class CellFaults
{
    public const string BothMarks = "decimal commas and decimal points";
    public const string BothOrders = "day-first and month-first dates";

    public static HetTestException TooLong(ColumnOrigin column, int row) => new(ErrorId.LimitExceeded,
        $"{column.CapitalPlace(row)} is longer than the limit of {Wording.Count(Limits.CellLength)} characters. " +
        "Look for a quote that is never closed.");

    public static HetTestException HoldsText(ColumnOrigin column, Example text) => new(ErrorId.NotANumber,
        $"Column {Wording.Quote(column.Name)} must hold numbers here, but it holds text, " +
        $"such as {Show(column, text)}. Choose a numeric column, or recode this one.");

    public static HetTestException NotANumber(ColumnOrigin column, Example stray, bool mayBeCategory)
    {
        string counting = column.Traits.AddressOf is null ? " (rows are counted below the header)" : "";
        return new(ErrorId.NotANumber,
            $"{Holds(column, stray)}, which is not a number{counting}. " +
            Remedy(column, stray, mayBeCategory) + ImportCsvFaults.EncodingHint(stray.Text));
    }

    public static HetTestException OpenDecimalMark(ColumnOrigin column, Example number) => new(ErrorId.AmbiguousFormat,
        $"Column {Wording.Quote(column.Name)} does not show whether the mark in {Show(column, number)} separates " +
        "thousands or decimals. Add -Culture en-US for a decimal point (1,234.5), " +
        "or -Culture de-DE for a decimal comma (1.234,5).");

    public static HetTestException OpenDateOrder(ColumnOrigin column, Example date) => new(ErrorId.AmbiguousFormat,
        $"Column {Wording.Quote(column.Name)} does not show whether the day or the month comes first in " +
        $"{Show(column, date)}. Add -Culture en-US for month first, or -Culture en-GB for day first.");

    public static HetTestException ForeignDate(
        ColumnOrigin column, Example date, CultureInfo? culture, bool mayBeCategory)
    {
        string cause = culture is null
            ? "a date whose calendar, order or words depend on its culture. Add"
            : $"a date that is not written as in {Wording.Quote(culture.Name)}. Give";
        return new(ErrorId.AmbiguousFormat,
            $"{Holds(column, date)}, {cause} the -Culture that wrote it: such as th-TH for Buddhist years, " +
            "fa-IR for Persian, ar-SA for Hijri, or en-GB for Gregorian. " +
            $"Write a time zone as an offset, such as +01:00.{CategoryHint(column, mayBeCategory)}");
    }

    public static HetTestException Mixed(
        ColumnOrigin column, string what, Example one, Example other, bool mayBeCategory = true) =>
        new(ErrorId.MixedFormats,
            $"Column {Wording.Quote(column.Name)} mixes {what}: {Show(column, one)} and {Show(column, other)}. " +
            $"Write all its cells the same way.{CategoryHint(column, mayBeCategory)}");

    public static HetTestException LostPercentSign(ColumnOrigin column, int row, double value) =>
        new(ErrorId.MixedFormats,
            $"Column {Wording.Quote(column.Name)} mixes percentages with plain numbers that are far larger, " +
            $"such as {Wording.Number(value)} in {column.Row(row)}. Give every cell a percent sign, or none.");

    /// <param name="expected">What the fit's data held, such as "dates".</param>
    public static HetTestException UnlikeTheFit(ColumnOrigin column, Example cell, string expected) =>
        new(ErrorId.MixedFormats,
            $"{Holds(column, cell)}, but the fit was made from {expected}. Write the cell as those were written.");

    private static string Show(ColumnOrigin column, Example cell) =>
        $"{Wording.Quote(cell.Text)} in {column.Row(cell.Row)}";

    private static string Holds(ColumnOrigin column, Example cell) =>
        $"{column.CapitalPlace(cell.Row)} holds {Wording.Quote(cell.Text)}";

    private static string Remedy(ColumnOrigin column, Example cell, bool mayBeCategory)
    {
        const int LongestMarker = 30;
        string stray = cell.Text;
        if (stray.Equals(column.Name, StringComparison.OrdinalIgnoreCase))
        {
            return "The header is repeated there. Remove that line.";
        }
        if (cell.IsCensored)
        {
            return "It stands for a value beyond a limit, such as that of detection, and HetTest has no method for " +
                "censored values. Put in the reading itself if you have it. Or drop such rows with -MissingValue " +
                $"{CodeText.Literal(stray)}; but that, like a fixed substitute, biases the line and the spread." +
                CategoryHint(column, mayBeCategory);
        }
        if (SummaryLabels.Classify(stray.AsSpan()) != LabelKind.None)
        {
            return $"If that line sums up the others, remove it.{CategoryHint(column, mayBeCategory)}";
        }
        string marker = $"If it means unknown, add -MissingValue {CodeText.Literal(stray)}.";
        if (stray is "-" or "\u2013" or "\u2014") return $"Write 0 where a dash means zero. {marker}";
        bool mayBeMarker = stray.Length <= LongestMarker && !stray.Any(char.IsDigit);
        string correct = mayBeMarker ? $"{marker} Otherwise correct" : "Correct";
        return $"{correct} the cell, or empty it to drop the row.{CategoryHint(column, mayBeCategory)}";
    }

    private static string CategoryHint(ColumnOrigin column, bool mayBeCategory) =>
        mayBeCategory ? $" If the column holds categories, add -Categorical {CodeText.Literal(column.Name)}." : "";
}
