using HetTest.Core.Methods;

namespace HetTest.Core.Diagnostics;

/// <summary>What Auto found, and why the test's own answer differs.</summary>
internal sealed record SecondOpinion(Judgement Judgement) : Notice
{
    public override string Text =>
        $"Auto finds {(Judgement.FindsChange ? "that the spread changes" : "no evidence that the spread changes")} " +
        $"({Wording.PValue(Judgement.AutoPValue!.Value)}). This test says otherwise, but Auto allows for what may " +
        $"have misled it. {Join(Judgement.Caveats)}";
}

/// <summary>The warning, for a script that reads only IsHeteroskedastic. It is the same for every group.</summary>
internal sealed record InconclusiveVerdict : Notice
{
    public override string Text =>
        "The verdict is Inconclusive, so do not rely on PValue or IsHeteroskedastic. Note has the answer that holds.";
}

internal sealed record MayBeChance(int GroupCount) : Notice
{
    public override string Text => $"Among {Wording.Count(GroupCount, "group")}, this result may be chance.";
}
