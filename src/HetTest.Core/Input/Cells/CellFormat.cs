namespace HetTest.Core.Input.Cells;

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
