using HetTest.Core.Analyses;
using HetTest.Core.Analyses.Reports;
using static HetTest.Core.Reporting.Html;

namespace HetTest.Core.Reporting;

/// <summary>The groups that have no verdict. Those that failed for the same reason share a row.</summary>
internal static class UntestedGroups
{
    private const int MostReasons = 50;
    private const int NameBytes = 50_000;

    public static Html Render(List<GroupResults<Decision>> groups)
    {
        if (groups.Count == 0) return "";

        // Many messages differ only in a row's number. Beyond the first few, they are told by their kind.
        var byMessage = groups.GroupBy(MessageOf).ToList();
        var byKind = byMessage.Skip(MostReasons).SelectMany(alike => alike).GroupBy(KindOf);
        int bytesLeft = NameBytes;
        List<Html> rows = [];
        foreach (var alike in byMessage.Take(MostReasons).Concat(byKind))
        {
            Html names = GroupNames.List([.. alike.Select(group => group.Group)], ref bytesLeft);
            rows.Add(Row(names, WithParameters(alike.Key)));
        }
        return Join(Element("h2", "Groups that could not be tested"), Table("reasons", ["Group", "Reason"], rows));
    }

    private static string MessageOf(GroupResults<Decision> group) =>
        group.Errors.FirstOrDefault()?.Message ?? "No method applies to this group.";

    private static string KindOf(GroupResults<Decision> group) =>
        group.Errors.FirstOrDefault() is { } error ? $"{error.Id}, as the errors tell." : MessageOf(group);
}
