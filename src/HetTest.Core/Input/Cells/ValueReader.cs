using System.Globalization;

namespace HetTest.Core.Input.Cells;

/// <summary>
/// Reads one column's new cells, one at a time, as the cells that settled a format were read. A missing cell gives NaN.
/// It remembers what its cells have shown, so use one for each column and source.
/// </summary>
internal sealed class ValueReader
{
    private readonly ColumnOrigin origin;
    private readonly CellFormat format;
    private readonly CultureInfo? culture;
    private readonly MissingMarkers markers;
    private readonly Convention decimalComma;
    private readonly Convention dayFirst;

    /// <param name="options">Its culture, if any, overrules the format.</param>
    public ValueReader(ColumnOrigin origin, CellFormat format, CellOptions options)
    {
        this.origin = origin;
        this.format = format;
        culture = options.Culture ?? Find(format.Culture);
        markers = new(options);
        decimalComma = new(NumberText.HasDecimalComma(options.Culture) ?? format.HasDecimalComma);
        dayFirst = new(DateText.IsDayFirst(options.Culture) ?? format.IsDayFirst);
    }

    public double Read(ReadOnlySpan<char> text, int row)
    {
        text = CellReader.Trim(text);
        Cell cell = CellReader.Parse(text, culture);
        if (cell.Kind is CellKind.Empty or CellKind.MissingWord || markers.Match(text, cell)) return double.NaN;
        if (cell.Kind == CellKind.Text)
        {
            cell = Timestamps.StartOfPeriod(text.ToString())
                ?? throw CellFaults.NotANumber(origin, At(row, text), mayBeCategory: false);
        }
        if (Unlikeness(cell) is { } expected) throw CellFaults.UnlikeTheFit(origin, At(row, text), expected);
        double value = Settle(cell, text, row);
        return markers.MatchValue(cell.Kind, value) ? double.NaN : InProportion(value, cell, row);
    }

    public double Read(object? value, int row)
    {
        if (value is null or string || !CellReader.TryConvert(value, out Cell cell))
        {
            return Read((value as string ?? CellReader.Label(value)).AsSpan(), row);
        }
        if (!cell.HasValue || markers.MatchValue(cell.Kind, cell.Value)) return double.NaN;
        if (Unlikeness(cell) is not { } expected) return InProportion(cell.Value, cell, row);
        throw CellFaults.UnlikeTheFit(origin, new(row, CellReader.Label(value)), expected);
    }

    private static CultureInfo? Find(string? name)
    {
        try
        {
            return name is null ? null : CultureInfo.GetCultureInfo(name);
        }
        catch (CultureNotFoundException)
        {
            // The fit was made on another system. A cell that needs the culture will ask for it.
            return null;
        }
    }

    private static Example At(int row, ReadOnlySpan<char> text) => new(row, text.ToString());

    /// <summary>What the fit's data held, if the cell is something else.</summary>
    private string? Unlikeness(Cell cell)
    {
        bool isZeroOrOne = cell is { Kind: CellKind.Number, Value: 0 or 1 };
        bool isOtherKind = cell.ValueKind != format.Kind;
        bool isOtherUnit = cell.Unit is not null && cell.Unit != format.Unit;
        return format switch
        {
            { Kind: ValueKind.Boolean } => isOtherKind && !isZeroOrOne ? "true and false" : null,
            { Kind: ValueKind.Date } => isOtherKind ? "dates" : null,
            { Kind: ValueKind.Duration } when isOtherKind => "time spans",
            { HasSeconds: true } when cell.Kind == CellKind.ShortDuration => "time spans with seconds, such as 1:30:00",
            { HasSeconds: false } when cell.Kind == CellKind.Duration => "time spans without seconds, such as 1:30",
            { Unit: null } => isOtherKind || cell.Unit == Cell.Percent ? "plain numbers" : null,
            _ => isOtherKind || isOtherUnit ? $"numbers in {Wording.Quote(format.Unit)}" : null,
        };
    }

    private double Settle(Cell cell, ReadOnlySpan<char> text, int row)
    {
        switch (cell.Kind)
        {
            case CellKind.CommaNumber or CellKind.PointNumber:
                Example? otherMark = decimalComma.Show(cell.Kind == CellKind.CommaNumber, row, text);
                return otherMark is null ? cell.Value : throw Mixed(CellFaults.BothMarks, otherMark, At(row, text));
            case CellKind.DayFirstDate or CellKind.MonthFirstDate:
                Example? otherOrder = dayFirst.Show(cell.Kind == CellKind.DayFirstDate, row, text);
                return otherOrder is null ? cell.Value : throw Mixed(CellFaults.BothOrders, otherOrder, At(row, text));
            case CellKind.UnsettledComma or CellKind.UnsettledPoint:
                bool? isComma = decimalComma.Apply(Presume(cell), row, text);
                return cell.ValueIfDecimalComma(isComma ?? throw CellFaults.OpenDecimalMark(origin, At(row, text)));
            case CellKind.UnsettledDate:
                bool? isDayFirst = dayFirst.Apply(presumed: null, row, text);
                return cell.ValueIfDayFirst(isDayFirst ?? throw CellFaults.OpenDateOrder(origin, At(row, text)));
            case CellKind.ForeignDate:
                throw CellFaults.ForeignDate(origin, At(row, text), culture, mayBeCategory: false);
            default:
                return cell.Value;
        }
    }

    private HetTestException Mixed(string what, Example earlier, Example cell) =>
        CellFaults.Mixed(origin, what, earlier, cell, mayBeCategory: false);

    /// <summary>As the delimiter says; or 1.234 at its word, if 1234 would dwarf all of the fit's data.</summary>
    private bool? Presume(Cell cell)
    {
        char? delimiter = origin.Traits.Delimiter;
        if (cell.Kind == CellKind.UnsettledComma) return delimiter == ';' ? true : null;
        bool isTooLargeForThousands = Math.Abs(cell.Value) > 10 * format.Largest;
        return delimiter == ',' || isTooLargeForThousands ? false : null;
    }

    private double InProportion(double value, Cell cell, int row)
    {
        bool isPlainAmongPercentages = format.Unit == Cell.Percent && cell.Unit is null;
        if (!isPlainAmongPercentages || !NumberColumns.LacksPercentSign(value, format.Largest ?? 1)) return value;
        throw CellFaults.LostPercentSign(origin, row, value);
    }

    /// <summary>A choice between two ways of writing, which the fit may have settled and new cells may show.</summary>
    private sealed class Convention(bool? settled)
    {
        private bool? shown;
        private Example? first;
        private bool isContradicted;

        /// <summary>Takes a cell that has one reading. Returns an earlier cell that was read the other way.</summary>
        public Example? Show(bool way, int row, ReadOnlySpan<char> text)
        {
            if (shown == !way && settled != way) return first;
            isContradicted |= settled == !way;
            shown ??= way;
            first ??= At(row, text);
            return null;
        }

        /// <summary>The way to read a cell that has two readings; null if that is open.</summary>
        public bool? Apply(bool? presumed, int row, ReadOnlySpan<char> text)
        {
            if (isContradicted) return null;
            shown ??= settled ?? presumed;
            if (shown is not null) first ??= At(row, text);
            return shown;
        }
    }
}

/// <summary>Gives single cells the labels that a column of categories or groups would. Null means missing.</summary>
/// <param name="levels">Those that a fit knows. A cell that only spells one otherwise is given its label.</param>
internal sealed class LevelReader(CellOptions options, IEnumerable<string>? levels = null)
{
    private readonly MissingMarkers markers = new(options);
    private readonly HashSet<string> known = [.. levels ?? []];
    private ILookup<object, string>? knownByMeaning;

    /// <summary>What 2, 2.0 and 02 have in common, or TRUE and True; for other text, the text.</summary>
    private static object MeaningOf(string label)
    {
        string name = CellReader.Normalize(CellReader.Trim(label.AsSpan()).ToString());
        Cell cell = CellReader.Parse(name.AsSpan());
        bool isOpen = cell.Kind is CellKind.UnsettledComma or CellKind.UnsettledDate or CellKind.ForeignDate;

        // Long ids may differ beyond the digits of a double.
        if (!cell.HasValue || isOpen || Math.Abs(cell.Value) >= NumberText.LargestExact) return name;
        return (cell.ValueKind, cell.Unit, cell.ValueIfDecimalComma(false));
    }

    public string? Read(ReadOnlySpan<char> text)
    {
        text = CellReader.Trim(text);
        if (text.IsEmpty) return null;
        Cell cell = CellReader.Parse(text, options.Culture);
        string label = CellReader.LevelName(text.ToString(), cell);
        if (markers.Match(label.AsSpan(), cell) || markers.MatchEitherReading(cell)) return null;
        if (known.Count == 0 || known.Contains(label)) return label;
        knownByMeaning ??= known.ToLookup(MeaningOf);
        return knownByMeaning[MeaningOf(label)].ToList() is [var only] ? only : label;
    }

    /// <summary>The known levels tell if a local midnight is an instant or a day.</summary>
    public string? Read(object? value)
    {
        if (value is double.NaN or float.NaN) return null;
        string label = CellReader.Label(value);
        if (CellReader.LocalDayLabel(value) is { } day && !known.Contains(label)) label = day;
        return Read(label.AsSpan());
    }
}
