using HetTest.Core.Input.Cells;
using HetTest.Core.Modelling;

namespace HetTest.Core.Analyses.Reports;

/// <summary>Something that each row has, and that can be an axis of a plot.</summary>
/// <param name="Values">For dates, days since 1970. For a category, each row's index among the levels.</param>
internal sealed record RowValues(string Name, double[] Values)
{
    private const double GoldenRatio = 0.6180339887498949;

    public bool AreDates { get; init; }

    /// <summary>Null unless it is a category.</summary>
    public string[]? Levels { get; init; }

    public static RowValues Of(Frame frame, string column) =>
        new(column, frame.Numbers(column)) { AreDates = IsDate(frame.Data, column) };

    public static RowValues Of(Category category) =>
        new(category.Name, Array.ConvertAll(category.Codes, code => (double)code)) { Levels = category.Levels };

    public static bool IsDate(ModelData data, string column) => data.Find(column).Format?.Kind == ValueKind.Date;

    /// <summary>Numbers from 0 to 1, spread evenly in an order that no period in the data can match.</summary>
    public static double Scattered(int index) => index * GoldenRatio % 1;

    /// <summary>All the rows if they are few, and otherwise some from all over the data.</summary>
    public static int[] Sample(int rowCount, int most) => rowCount <= most
        ? [.. Enumerable.Range(0, rowCount)]
        : [.. Enumerable.Range(0, most).Select(index => (int)(Scattered(index) * rowCount)).Distinct()];
}
