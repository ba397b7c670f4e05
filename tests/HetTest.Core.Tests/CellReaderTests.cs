using System.Globalization;
using HetTest.Core.Input.Cells;

namespace HetTest.Core.Tests;

/// <summary>What Export-Csv writes in each of .NET's cultures.</summary>
public class CellReaderTests
{
    private static readonly CultureInfo[] Cultures = CultureInfo.GetCultures(CultureTypes.AllCultures);

    private static readonly DateTime[] Afternoons = [new(2026, 3, 4, 15, 4, 5), new(2026, 11, 2, 12, 30, 0)];

    private static readonly DateTime[] AllHours =
    [
        .. Afternoons, new(2026, 5, 21, 0, 0, 0), new(1999, 12, 31, 9, 59, 1), new(2024, 2, 29, 23, 0, 59),
    ];

    [Theory]
    [InlineData("G")]
    [InlineData("d")]
    public void Dates_are_read_back_with_their_culture_and_never_misread_without(string format)
    {
        DateTime Written(DateTime date) => format == "d" ? date.Date : date;
        foreach (DateTime[] dates in new[] { Afternoons, AllHours })
        {
            double[] expected = [.. dates.Select(date => Days.Of(Written(date)))];
            CheckAll(expected, culture => [.. dates.Select(date => date.ToString(format, culture))]);
        }
    }

    [Fact]
    public void So_are_dates_with_an_offset()
    {
        DateTimeOffset[] dates = [.. Afternoons.Select(date => new DateTimeOffset(date, TimeSpan.FromHours(-9.5)))];
        double[] expected = [.. dates.Select(date => Days.Of(date.UtcDateTime))];
        CheckAll(expected, culture => [.. dates.Select(date => date.ToString(culture))]);
    }

    [Theory]
    [InlineData(new[] { -1234567.5, 1.5e-7, -2.5e30, 0.125, 12 })]
    [InlineData(new[] { 1.234, -12.345, 7 })]
    public void So_are_numbers(double[] numbers) =>
        CheckAll(numbers, culture => [.. numbers.Select(number => number.ToString(culture))]);

    [Fact]
    public void The_word_for_NaN_in_a_culture_is_missing() => Assert.All(Cultures, culture =>
    {
        string[] cells = ["1", double.NaN.ToString(culture)];
        Assert.Equal([1], new Sheet { Culture = culture.Name }.Numbers(cells).Values());
    });

    private static void CheckAll(double[] expected, Func<CultureInfo, string[]> write) =>
        Assert.All(Cultures, culture => Check(expected, write(culture), culture));

    private static void Check(double[] expected, string[] cells, CultureInfo culture)
    {
        Assert.Equal(expected, new Sheet { Culture = culture.Name }.Numbers(cells).Values(), IsSame);
        try
        {
            Assert.Equal(expected, new Sheet().Numbers(cells).Values(), IsSame);
        }
        catch (HetTestException error) when (error.Id == ErrorId.AmbiguousFormat)
        {
            Assert.Contains("-Culture", error.Message);
        }
    }

    private static bool IsSame(double expected, double actual) =>
        expected == actual || Math.Abs(actual - expected) < 1e-15 * Math.Abs(expected);
}
