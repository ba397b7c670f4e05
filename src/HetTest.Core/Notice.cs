namespace HetTest.Core;

/// <summary>
/// Something to tell the user beside a result: in its Note, as a warning, or both. A notice that code must recognise
/// has a type of its own, since code never looks at the text.
/// </summary>
internal record Notice
{
    public Notice(string text) => Text = text;

    /// <summary>For a type that words itself.</summary>
    protected Notice() => Text = "";

    /// <summary>Whole sentences: the cause, and the remedy if there is one.</summary>
    public virtual string Text { get; }

    /// <summary>The text of a result's Note; null if there is nothing to say.</summary>
    public static string? Join(IEnumerable<Notice> notices)
    {
        string text = string.Join(" ", notices.Select(notice => notice.Text).Distinct());
        return text.Length > 0 ? text : null;
    }
}

/// <param name="Parameter">Without its dash.</param>
/// <param name="Reason">A clause, without a capital or a full stop.</param>
internal sealed record IgnoredParameter(string Parameter, string Reason)
    : Notice($"-{Parameter} is ignored: {Reason}.");

/// <summary>The verbose and warning streams, kept until the caller's own thread can write them.</summary>
internal sealed class Log
{
    private readonly List<string> verboseLines = [];
    private readonly List<Notice> warnings = [];
    private readonly List<Notice> dataWarnings = [];

    public IReadOnlyList<string> VerboseLines => verboseLines;

    public IReadOnlyList<Notice> Warnings => warnings;

    /// <summary>The warnings about the data. They go on every result too: nobody watches an unattended job.</summary>
    public IReadOnlyList<Notice> DataWarnings => dataWarnings;

    public void Verbose(string line) => verboseLines.Add(line);

    public void Warn(Notice warning)
    {
        if (!warnings.Contains(warning)) warnings.Add(warning);
    }

    public void WarnOfData(Notice warning)
    {
        Warn(warning);
        if (!dataWarnings.Contains(warning)) dataWarnings.Add(warning);
    }
}
