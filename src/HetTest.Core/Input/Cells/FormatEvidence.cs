using System.Text.RegularExpressions;

namespace HetTest.Core.Input.Cells;

/// <summary>
/// What the other columns and the delimiter say of a format that a column leaves open. A column that is used as numbers
/// is believed. Any other may hold lists (1,2), versions (1.2) or addresses (192.168.100.200), and counts for less.
/// </summary>
/// <param name="numbers">The columns that are used as numbers.</param>
/// <param name="delimiter">Null for objects and workbooks.</param>
internal sealed class FormatEvidence(IReadOnlyList<Column> numbers, IEnumerable<Column> unused, char? delimiter)
{
    private const int FewestVariedValues = 6;

    // No list or version has a sign, a unit or an exponent, or two kinds of mark.
    private const string NotOnlyDigits = @"[^0-9.,]|\..*,|,.*\.";
    private const string CommaFraction = "^[0-9]*,0[0-9]+$";
    private const string PointFraction = @"^0?\.[0-9]+$|^[0-9]+\.[0-9]{4,}$";
    private const string NetworkAddress = @"^([0-9]+\.){3}[0-9]+$";

    private readonly Column[] others = [.. unused.Where(column => !column.Tally.Has(CellKind.Text))];
    private Clue[]? clues;

    private enum Weight
    {
        /// <summary>Cells that may well be codes.</summary>
        Slight,

        /// <summary>Cells as varied as measurements are.</summary>
        Fair,
        Certain,
    }

    private IEnumerable<Column> All => numbers.Concat(others);

    private bool DelimiterSpeaks => delimiter is ',' or ';';

    /// <summary>Whether a numeric column has this spelling of NA or its kin.</summary>
    public bool UseAsMissing(string word) =>
        All.Any(column => column.Tally.MissingWords.Contains(word) && column.Tally.ValueKinds.Any());

    /// <summary>Null unless the columns that are beyond doubt agree.</summary>
    public bool? ProveDecimalComma() =>
        Strongest() is [{ Weight: Weight.Certain } sole] ? sole.IsComma : null;

    /// <summary>For a column with cells such as 1.234, where there is no proof. Null if it stays open.</summary>
    public bool? SuggestDecimalComma(Column column, Log log)
    {
        Clue[] strongest = Strongest();
        if (strongest is [{ Weight: Weight.Certain }, ..]) return null;
        bool? presumed = Presume(column);
        if (strongest is not [var clue]) return strongest.Length == 0 || DelimiterSpeaks ? presumed : null;
        if (clue.IsComma == presumed) return presumed;

        bool hasOnlyPoints = !column.Tally.Has(CellKind.UnsettledComma);
        bool isFair = clue.Weight == Weight.Fair;
        if (presumed is null)
        {
            bool sizesAgree = hasOnlyPoints && clue.IsComma == LooksLikeThousands(column);
            return isFair || sizesAgree ? clue.IsComma : null;
        }

        // The clue contradicts the presumption.
        if (LooksLikeThousands(column) || (isFair && !DelimiterSpeaks)) return null;
        if (isFair || !DelimiterSpeaks) log.Warn(Overruled(column, clue));
        return presumed;
    }

    /// <summary>Only dates that are written like <paramref name="date"/> count. Null unless they agree.</summary>
    public bool? ProveDayFirst(string date)
    {
        string shape = ShapeOf(date);
        bool IsShown(CellKind kind) =>
            All.Any(column => column.Tally.FirstOf(kind) is { } cell && ShapeOf(cell.Text) == shape);
        bool isDayFirst = IsShown(CellKind.DayFirstDate);
        return isDayFirst == IsShown(CellKind.MonthFirstDate) ? null : isDayFirst;
    }

    /// <summary>
    /// Semicolons are chosen to leave the comma free for decimals. And 1.234 is what programs write, so it is taken at
    /// its word unless something speaks against it.
    /// </summary>
    private bool? Presume(Column column)
    {
        if (column.Tally.Has(CellKind.UnsettledComma)) return delimiter == ';' ? true : null;
        if (DelimiterSpeaks) return delimiter == ',' ? false : null;
        bool hasOpenCommas = All.Any(other => other.Tally.Has(CellKind.UnsettledComma));
        return hasOpenCommas || LooksLikeThousands(column) ? null : false;
    }

    /// <summary>One clue for each mark that the strongest clues show.</summary>
    private Clue[] Strongest()
    {
        clues ??= [.. CluesOf(CellKind.CommaNumber), .. CluesOf(CellKind.PointNumber)];
        return [.. clues.Where(clue => clue.Weight == clues.Max(other => other.Weight))];
    }

    private IEnumerable<Clue> CluesOf(CellKind kind)
    {
        bool isComma = kind == CellKind.CommaNumber;
        if (numbers.FirstOrDefault(column => column.Tally.Has(kind)) is { } used)
        {
            return [new(used, isComma, Weight.Certain)];
        }
        IEnumerable<Column> showing = others.Where(column => column.Tally.Has(kind));
        IEnumerable<Clue> all = showing.Select(column => new Clue(column, isComma, Weigh(column, kind)));
        return all.OrderByDescending(clue => clue.Weight).Take(1);
    }

    private static Weight Weigh(Column column, CellKind kind)
    {
        IEnumerable<int> rows = Enumerable.Range(0, column.Count).Where(row => column.KindAt(row) == kind);
        string[] cells = [.. rows.Select(column.CodeAt).Distinct().Select(code => column.Labels[code])];
        string fraction = kind == CellKind.CommaNumber ? CommaFraction : PointFraction;
        if (cells.Any(cell => Regex.IsMatch(cell, $"{NotOnlyDigits}|{fraction}"))) return Weight.Certain;
        int varied = cells.Count(cell => !Regex.IsMatch(cell, NetworkAddress));
        return varied >= FewestVariedValues ? Weight.Fair : Weight.Slight;
    }

    /// <summary>950 beside 1.020 and 1.340 is out of all proportion, unless the point marks thousands.</summary>
    private static bool LooksLikeThousands(Column column)
    {
        double largestWhole = 0;
        double largestDotted = 0;
        for (int row = 0; row < column.Count; row++)
        {
            double size = Math.Abs(column.ValueAt(row));
            if (column.KindAt(row) == CellKind.Number) largestWhole = Math.Max(largestWhole, size);
            if (column.KindAt(row) == CellKind.UnsettledPoint) largestDotted = Math.Max(largestDotted, size / 1000);
        }
        return largestWhole >= 100 && largestWhole > largestDotted;
    }

    /// <summary>The mark and the length of the year, such as "/4".</summary>
    private static string ShapeOf(string date)
    {
        Match match = Regex.Match(date, @"\d+\D*?(?<mark>[-/.／])\D*\d+\D+(?<year>\d+)");
        return $"{match.Groups["mark"].Value}{match.Groups["year"].Length}";
    }

    private static Notice Overruled(Column column, Clue clue)
    {
        CellKind kind = clue.IsComma ? CellKind.CommaNumber : CellKind.PointNumber;
        string cell = Wording.Quote(clue.Column.Tally.FirstOf(kind)!.Text);
        return new(
            $"Column {Wording.Quote(column.Name)} is read with a decimal {(clue.IsComma ? "point" : "comma")}, " +
            $"although the unused column {Wording.Quote(clue.Column.Name)} holds {cell}. " +
            "Add -Culture en-US for a decimal point (1,234.5), or -Culture de-DE for a decimal comma (1.234,5).");
    }

    private sealed record Clue(Column Column, bool IsComma, Weight Weight);
}
