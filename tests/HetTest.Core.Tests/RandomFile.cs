using System.Globalization;
using System.Text;
using HetTest.Core.Input.Text;

namespace HetTest.Core.Tests;

/// <summary>A table of sizes, days and regions, written with a random choice of all that files vary in.</summary>
internal sealed class RandomFile
{
    private static readonly string[] RegionNames = ["Süd", "NA", "a \"b\"; c, d"];

    private readonly Random random;
    private readonly string delimiter;
    private readonly string lineEnd;
    private readonly string trailing;
    private readonly string padding;
    private readonly bool quotesAll;

    public RandomFile(Random random)
    {
        this.random = random;
        delimiter = Pick(",", ";", "\t", "|");
        lineEnd = Pick("\n", "\r\n", "\r");
        trailing = Pick("", "", delimiter, delimiter + delimiter);
        padding = Pick("", "", " ");
        quotesAll = Pick(true, false);

        IEnumerable<int> rows = Enumerable.Range(0, Pick(12, 40, 40, 40, 40, 1300));
        Sizes = [.. rows.Select(_ => random.Next(-900_000, 900_000) / 100.0)];
        Days = [.. rows.Select(i => 10.0 + i % 20 - i % 2 * 9)];
        Regions = [.. rows.Select(i => RegionNames[i % 3])];

        string header = Row(Pick("#", "id", ""), Pick("Größe", "GRÖßE"), "note", "day", "region");
        Encoding encoding = PickEncoding();
        Content = [.. encoding.GetPreamble(), .. encoding.GetBytes(Preamble() + header + Body())];
    }

    public double[] Sizes { get; }

    /// <summary>Since 1970.</summary>
    public double[] Days { get; }

    public string[] Regions { get; }

    public byte[] Content { get; }

    private T Pick<T>(params T[] choices) => choices[random.Next(choices.Length)];

    private Encoding PickEncoding() => Pick(
        new UTF8Encoding(false),
        Encoding.UTF8,
        Encoding.Unicode,
        new UnicodeEncoding(bigEndian: false, byteOrderMark: false),
        new UnicodeEncoding(bigEndian: true, byteOrderMark: false),
        Encodings.Legacy);

    private string Preamble() => Pick(
        "",
        $"sep={delimiter}{lineEnd}",
        $"#TYPE Row{lineEnd}",
        $"Sales, by day; 2026{lineEnd}{lineEnd}",
        $"# Größe{lineEnd}# a, b, c{lineEnd}",
        Row("Report", "", "", "", "") + Row("", "", "", "", ""));

    private string Body()
    {
        CultureInfo culture = new(Pick("en-US", "de-DE", "fr-FR", "de-CH"));
        string numberFormat = Pick("F2", "N2", "C2", "E6");
        string dateFormat = Pick("yyyy-MM-dd", "dd.MM.yyyy", "M/d/yyyy", "dd/MM/yyyy");
        StringBuilder text = new();
        for (int i = 0; i < Sizes.Length; i++)
        {
            // Windows-1252 lacks the narrow space and the minus sign.
            string size = Sizes[i].ToString(numberFormat, culture).Replace('\u202F', '\u00A0').Replace('\u2212', '-');
            string day = DateTime.UnixEpoch.AddDays(Days[i]).ToString(dateFormat, CultureInfo.InvariantCulture);
            text.Append(Row($"{i}", size, Pick("", "two\nlines", "x,y;z"), day, Regions[i]));
            text.Append(Pick("", "", "", "", "", "", lineEnd, $"# checked{lineEnd}"));
        }
        return text.ToString();
    }

    private string Row(params string[] fields) => string.Join(delimiter, fields.Select(Field)) + trailing + lineEnd;

    private string Field(string text)
    {
        bool needsQuotes = text.Contains(delimiter) || text.Contains('"') || text.Contains('\n');
        return quotesAll || needsQuotes ? $"\"{text.Replace("\"", "\"\"")}\"" : padding + text + padding;
    }
}
