using System.Globalization;

namespace HetTest.Core.Reporting;

/// <summary>Numbers and names as a report shows them, the same under every culture.</summary>
internal static class Formats
{
    private const double SmallestPValue = 0.0001;

    /// <summary>Four significant digits, or all those before the point.</summary>
    public static string Number(double value)
    {
        if (value == 0) return "0";
        double size = Math.Abs(value);
        if (size is not (>= 1e-4 and < 1e12)) return value.ToString("0.000e0", CultureInfo.InvariantCulture);
        int decimals = Math.Max(0, 3 - (int)Math.Floor(Math.Log10(size)));
        return value.ToString($"N{decimals}", CultureInfo.InvariantCulture);
    }

    public static string PValue(double p) => p < SmallestPValue
        ? "<\u00A00.0001"
        : p.ToString(p < 0.01 ? "0.0000" : "0.000", CultureInfo.InvariantCulture);

    public static string PEquals(double p) => p < SmallestPValue ? $"p {PValue(p)}" : $"p = {PValue(p)}";

    public static string Percent(double share) => $"{Wording.Number(100 * share)}%";

    /// <summary>A name from the data, cut between whole letters.</summary>
    public static string Short(string? name, int longest = 60)
    {
        if (name is null || name.Length <= longest) return name ?? "";
        StringInfo letters = new(name);
        return letters.LengthInTextElements > longest ? letters.SubstringByTextElements(0, longest - 1) + "…" : name;
    }
}
