namespace HetTest.Core;

/// <summary>Something to tell the user beside a result. Code tells notices apart by type, never by text.</summary>
internal abstract record Notice
{
    /// <summary>Whole sentences: the cause, and the remedy if there is one.</summary>
    public abstract string Text { get; }

    /// <summary>The text of a result's Note; null if there is nothing to say.</summary>
    public static string? Join(IEnumerable<Notice> notices)
    {
        string text = string.Join(" ", notices.Select(notice => notice.Text).Distinct());
        return text.Length > 0 ? text : null;
    }
}

/// <summary>A notice that is only ever printed.</summary>
internal sealed record Remark(string Message) : Notice
{
    public override string Text => Message;
}

/// <param name="Parameter">Without its dash.</param>
/// <param name="Reason">A clause, without a capital or a full stop.</param>
internal sealed record IgnoredParameter(string Parameter, string Reason) : Notice
{
    public override string Text => $"-{Parameter} is ignored: {Reason}.";
}
