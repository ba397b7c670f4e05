using System.Net;
using System.Text;
using System.Text.RegularExpressions;

namespace HetTest.Core.Reporting;

/// <summary>
/// Markup. A plain string becomes markup only by being escaped, so nothing from the data can turn into a tag.
/// </summary>
internal sealed record Html(string Markup)
{
    private static readonly HashSet<string> InlineElements = ["td", "th", "strong", "b", "a", "span", "code"];

    public static Html LineBreak { get; } = new("<br>");

    public static implicit operator Html(string? text) => new(WebUtility.HtmlEncode(Printable(text ?? "")));

    /// <summary>Without the characters that XML forbids.</summary>
    public static string Printable(string text)
    {
        static bool IsForbidden(char c) => (char.IsControl(c) && c != '\n') || c >= '\uFFFE';
        return text.Any(IsForbidden) ? string.Concat(text.Select(c => IsForbidden(c) ? ' ' : c)) : text;
    }

    /// <param name="tag">The element's name, and any attributes: never text from the data.</param>
    public static Html Element(string tag, params IEnumerable<Html> content)
    {
        string name = tag.Split(' ')[0];
        string lineEnd = InlineElements.Contains(name) ? "" : "\n";
        return new($"<{tag}>{Join(content).Markup}</{name}>{lineEnd}");
    }

    public static Html Join(params IEnumerable<Html> parts) => new(string.Concat(parts.Select(part => part.Markup)));

    /// <summary>Text that names parameters, which a browser would otherwise break after their dashes.</summary>
    public static Html WithParameters(string text) =>
        new(Regex.Replace(((Html)text).Markup, @"(?<=[ (])-[A-Z]\w+( \w+)?", "<span class=\"whole\">$0</span>"));

    public static Html Note(params IEnumerable<Html> content) => Element("p class=\"note\"", content);

    /// <summary>A second line in a cell, in small print.</summary>
    public static Html Below(string text) => Join(LineBreak, Element("span class=\"note\"", text));

    public static Html Row(params IEnumerable<Html> cells) => Element("tr", cells.Select(cell => Element("td", cell)));

    /// <summary>A table that scrolls sideways where it must.</summary>
    public static Html Table(string style, IEnumerable<Html> headings, IEnumerable<Html> rows)
    {
        Html head = Element("thead", Element("tr", headings.Select(heading => Element("th", heading))));
        return Element("div class=\"scroll\"", Element($"table class=\"{style}\"", head, Element("tbody", rows)));
    }

    /// <summary>The first parts, as many as fit into so many bytes of the file.</summary>
    public static List<Html> Within(int bytes, IEnumerable<Html> parts)
    {
        List<Html> fitting = [];
        foreach (Html part in parts)
        {
            bytes -= Encoding.UTF8.GetByteCount(part.Markup);
            if (bytes < 0) break;
            fitting.Add(part);
        }
        return fitting;
    }
}
