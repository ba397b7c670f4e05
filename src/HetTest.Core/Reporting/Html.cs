using System.Globalization;
using System.Net;
using HetTest.Core.Input;

namespace HetTest.Core.Reporting;

/// <summary>Markup. A plain string becomes markup only by being escaped, so nothing from the data can turn into a tag.</summary>
internal sealed record Html(string Markup)
{
    public static implicit operator Html(string? text) => new(WebUtility.HtmlEncode(Printable(text ?? "")));

    /// <summary>Without the characters that XML forbids.</summary>
    public static string Printable(string text) => string.Concat(text.Select(c => (char.IsControl(c) && c != '\n') || c >= '\uFFFE' ? ' ' : c));

    /// <param name="tag">The element's name, and any attributes: never text from the data.</param>
    public static Html Element(string tag, params IEnumerable<Html> content) =>
        new($"<{tag}>{Join(content).Markup}</{tag.Split(' ')[0]}>{(tag.Split(' ')[0] is "td" or "th" or "strong" or "a" or "span" or "code" ? "" : "\n")}");

    public static Html Join(params IEnumerable<Html> parts) => new(string.Concat(parts.Select(part => part.Markup)));

    /// <summary>A table that scrolls sideways on a narrow screen.</summary>
    public static Html Table(string style, IEnumerable<Html> headings, IEnumerable<IEnumerable<Html>> rows) =>
        Element("div class=\"scroll\"", Element($"table class=\"{style}\"",
            Element("thead", Element("tr", headings.Select(heading => Element("th", heading)))),
            Element("tbody", rows.Select(row => Element("tr", row.Select(cell => Element("td", cell)))))));

    /// <summary>Four significant digits, or all those before the point.</summary>
    public static string Number(double value) => value.ToString(
        value == 0 ? "0" : Math.Abs(value) is >= 1e-4 and < 1e12 ? $"N{Math.Max(0, 3 - (int)Math.Floor(Math.Log10(Math.Abs(value))))}" : "0.000e0", CultureInfo.InvariantCulture);

    public static string PValue(double p) => p < 0.0001 ? "<\u00A00.0001" : p.ToString(p < 0.01 ? "0.0000" : "0.000", CultureInfo.InvariantCulture);

    public static string PEquals(double p) => $"p {(p < 0.0001 ? "" : "= ")}{PValue(p)}";

    public static string Capital(string text) => $"{char.ToUpperInvariant(text[0])}{text.Substring(1)}";

    public static string Percent(double share) => $"{Wording.Number(100 * share)}%";
}
