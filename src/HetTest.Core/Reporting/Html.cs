using System.Globalization;
using System.Net;
using System.Text;
using System.Text.RegularExpressions;

namespace HetTest.Core.Reporting;

/// <summary>
/// Markup. A plain string becomes markup only by being escaped, so nothing from the data can turn into a tag.
/// </summary>
internal sealed record Html(string Markup)
{
    private static readonly HashSet<string> InlineElements = ["td", "th", "strong", "a", "span", "code", "label"];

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

    /// <summary>Text that names cmdlets and parameters, which a browser would otherwise break at a dash.</summary>
    public static Html WithParameters(string text)
    {
        const string Names = @"(?<=[ (])-[A-Z]\w+( \w+)?|\b[A-Z][a-z]+-[A-Z]\w+";
        return new(Regex.Replace(((Html)text).Markup, Names, "<span class=\"whole\">$0</span>"));
    }

    public static Html Note(params IEnumerable<Html> content) => Element("p class=\"note\"", content);

    public static Html Warning(string text) =>
        Element("p class=\"warning\"", Element("strong", "Warning: "), WithParameters(text));

    public static string PValue(double p) =>
        p < 0.0001 ? "<\u00A00.0001" : p.ToString("G2", CultureInfo.InvariantCulture);

    /// <summary>A name from the data, cut between whole letters. Long names often differ only at their ends.</summary>
    public static string Short(string name, int longest = 60)
    {
        StringInfo letters = new(name);
        int count = letters.LengthInTextElements;
        if (count <= longest) return name;
        string start = letters.SubstringByTextElements(0, (longest - 1) / 2);
        return $"{start}…{letters.SubstringByTextElements(count - longest / 2)}";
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
