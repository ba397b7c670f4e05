using System.Text;
using static HetTest.Core.Reporting.Html;

namespace HetTest.Core.Reporting;

internal static class GroupNames
{
    /// <summary>As many of the names as the bytes allow, and a count of the rest.</summary>
    public static Html List(IReadOnlyList<string?> names, ref int bytesLeft)
    {
        IEnumerable<Html> items = names.Select(Html (name, i) => (i == 0 ? "" : "; ") + Formats.Short(name));
        List<Html> shown = Within(bytesLeft, items);
        Html list = Join(shown);
        bytesLeft -= Encoding.UTF8.GetByteCount(list.Markup);
        int rest = names.Count - shown.Count;
        return rest == 0 ? list : Join(list, $" ({Wording.Count(rest, "name")} left out)");
    }
}
