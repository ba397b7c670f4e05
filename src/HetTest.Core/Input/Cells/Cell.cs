namespace HetTest.Core.Input.Cells;

/// <summary>What one cell looks like, before the rest of its column has had its say.</summary>
internal enum CellKind : byte
{
    Empty,

    /// <summary>NA and its kin: missing among numbers, a level among categories.</summary>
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
    Duration,

    /// <summary>12:30, read as hours and minutes.</summary>
    ShortDuration,
    Boolean,
}

/// <param name="Value">The number; days since 1970 for a date; seconds for a duration; NaN when there is none.</param>
/// <param name="Unit">The currency sign or code that stood with the number, or the percent sign.</param>
internal readonly record struct Cell(CellKind Kind, double Value = double.NaN, string? Unit = null)
{
    public bool HasValue => Kind > CellKind.Text;
}
