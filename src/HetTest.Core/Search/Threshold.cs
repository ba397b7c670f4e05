using System.Globalization;
using HetTest.Core.Input.Cells;
using HetTest.Core.Modelling;
using HetTest.Core.Modelling.Formulas;

namespace HetTest.Core.Search;

/// <summary>Where a step lies in a number or a date.</summary>
/// <param name="Condition">The term of a formula that is true from there on.</param>
internal sealed record Threshold(double Value, string Condition)
{
    private static readonly string[] DateFormats = ["yyyy-MM-dd", "yyyy-MM-dd HH:mm", "yyyy-MM-dd HH:mm:ss"];

    /// <summary>The shortest to write that parts two neighbouring values.</summary>
    public static Threshold Between(double before, double first, Variable number, ModelData data)
    {
        var dates =
            from format in IsDate(number, data) ? DateFormats : []
            let text = Days.ToDate(first).ToString(format, CultureInfo.InvariantCulture)
            select (Text: $"\"{text}\"", CellReader.Parse(text.AsSpan()).Value);

        // Rounding may go up, so the middle of the gap is tried as well.
        var numbers =
            from digits in Enumerable.Range(3, 15)
            from value in new[] { first, (before + first) / 2 }
            let text = value.ToString($"G{digits}", CultureInfo.InvariantCulture)
            select (Text: text, Value: double.Parse(text, CultureInfo.InvariantCulture));

        var bound = dates.Concat(numbers).First(each => each.Value > before && each.Value <= first);
        return new(bound.Value, $"I({number.Text} >= {bound.Text})");
    }

    /// <summary>Whether it is a date, or a date plus a time of day.</summary>
    public static bool IsDate(Variable number, ModelData data)
    {
        bool HoldsDates(Expression part) => part is ColumnValue value && data.IsDate(value.Column);
        Expression whole = number.Expression;
        bool isSum = whole is Chain { Operators: [{ Symbol: "+" }] };
        return isSum ? whole.Operands.Count(HoldsDates) == 1 : HoldsDates(whole);
    }

    /// <summary>With as much of the time of day as it has.</summary>
    public static string DateText(double time)
    {
        DateTime date = Days.ToDate(time);
        string format = DateFormats[date.Second != 0 ? 2 : date.TimeOfDay.Ticks != 0 ? 1 : 0];
        return date.ToString(format, CultureInfo.InvariantCulture);
    }
}
