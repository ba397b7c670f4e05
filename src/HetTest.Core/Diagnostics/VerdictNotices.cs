using System.Globalization;
using HetTest.Core.Methods;

namespace HetTest.Core.Diagnostics;

/// <summary>Why a verdict is inconclusive, and what Auto found.</summary>
internal sealed record SecondOpinion(IReadOnlyList<Caveat> Caveats, double AutoPValue, bool FindsChange) : Notice
{
    public override string Text =>
        $"This test may have been misled. {Join(Caveats)} " +
        $"Auto, which allows for that, finds {(FindsChange ? "that the spread changes" : "no evidence of change")} " +
        $"(p = {AutoPValue.ToString("G2", CultureInfo.InvariantCulture)}).";
}

internal sealed record NextCommand(CommandLine Command) : Notice
{
    public override string Text => $"Next: {Command}";
}

/// <summary>The warning, for a script that reads only IsHeteroskedastic. It is the same for every group.</summary>
internal sealed record InconclusiveVerdict : Notice
{
    public override string Text =>
        "The verdict is Inconclusive, so do not rely on PValue or IsHeteroskedastic. " +
        "The result's Note says why; -Method Auto gives an answer that holds.";
}

internal sealed record MayBeChance(int GroupCount) : Notice
{
    public override string Text => $"Among {Wording.Count(GroupCount, "group")}, this result may be chance.";
}
