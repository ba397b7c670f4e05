namespace HetTest.Core.Input.Cells;

/// <summary>What one cell looks like, before the rest of its column has had its say.</summary>
internal enum CellKind : byte
{
    Empty,

    /// <summary>NA and its kin: missing among numbers, and perhaps a level among categories.</summary>
    MissingWord,
    Text,

    /// <summary>A number that reads the same everywhere.</summary>
    Number,

    /// <summary>1.5 or 1,234,567: proof of decimal points.</summary>
    PointNumber,

    /// <summary>1,5 or 1.234.567: proof of decimal commas.</summary>
    CommaNumber,

    /// <summary>1.234, held as 1234.</summary>
    UnsettledPoint,

    /// <summary>1,234, held as 1234.</summary>
    UnsettledComma,
    Date,
    DayFirstDate,
    MonthFirstDate,

    /// <summary>03/04/2026, held as if the day came first.</summary>
    UnsettledDate,

    /// <summary>A date whose calendar or words only its own culture can explain. Its value is not known.</summary>
    ForeignDate,

    /// <summary>1:30:00.</summary>
    Duration,

    /// <summary>12:30, read as hours and minutes.</summary>
    ShortDuration,

    /// <summary>A time span that came as an object, and so has no spelling.</summary>
    TypedDuration,
    Boolean,
}

/// <param name="Value">The number; days since 1970 for a date; seconds for a duration; NaN when there is none.</param>
/// <param name="Unit">The currency sign or code that stood with the number, or the percent sign.</param>
/// <param name="DayShift">The days by which its time zone moved an unsettled date: -1, 0 or 1.</param>
internal readonly record struct Cell(CellKind Kind, double Value = double.NaN, string? Unit = null, sbyte DayShift = 0)
{
    public const string Percent = "%";

    public static Cell Empty => new(CellKind.Empty);

    public bool HasValue => Kind > CellKind.Text;

    /// <summary>Null for a cell without a value.</summary>
    public ValueKind? ValueKind => ValueKindOf(Kind);

    /// <summary>Whether its value depends on the decimal mark or on the order of day and month.</summary>
    public bool IsUnsettled => Kind is CellKind.UnsettledPoint or CellKind.UnsettledComma or CellKind.UnsettledDate;

    public static ValueKind? ValueKindOf(CellKind kind) => kind switch
    {
        < CellKind.Number => null,
        < CellKind.Date => Cells.ValueKind.Number,
        < CellKind.Duration => Cells.ValueKind.Date,
        < CellKind.Boolean => Cells.ValueKind.Duration,
        _ => Cells.ValueKind.Boolean,
    };

    public double ValueIfDecimalComma(bool hasDecimalComma)
    {
        CellKind fraction = hasDecimalComma ? CellKind.UnsettledComma : CellKind.UnsettledPoint;
        return Kind == fraction ? Value / 1000 : Value;
    }

    public double ValueIfDayFirst(bool isDayFirst) =>
        Kind == CellKind.UnsettledDate && !isDayFirst ? Days.SwapDayAndMonth(Value, DayShift) : Value;
}

/// <summary>Saved fits hold these names, so none may be renamed.</summary>
internal enum ValueKind
{
    Number,
    Date,
    Duration,
    Boolean,
}

/// <summary>How a numeric column was found to be written. Null stands for what its data left open.</summary>
/// <param name="HasSeconds">Whether time spans were written as 1:30:00 rather than as 1:30.</param>
/// <param name="Culture">The name of the culture that the user gave.</param>
/// <param name="Unit">A currency's sign or code, or the percent sign.</param>
/// <param name="Largest">The size of the largest finite value, which shows a new cell to be out of proportion.</param>
internal sealed record CellFormat(
    ValueKind Kind = ValueKind.Number,
    bool? HasDecimalComma = null,
    bool? IsDayFirst = null,
    bool? HasSeconds = null,
    string? Culture = null,
    string? Unit = null,
    double? Largest = null);
