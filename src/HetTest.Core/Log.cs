namespace HetTest.Core;

/// <summary>What the user should be told besides the results, kept until the caller's own thread can say it.</summary>
internal sealed class Log
{
    private readonly List<string> details = [];
    private readonly List<Notice> warnings = [];
    private readonly List<Notice> doubts = [];

    /// <summary>For -Verbose.</summary>
    public IReadOnlyList<string> Details => details;

    /// <summary>All warnings, the doubts among them.</summary>
    public IReadOnlyList<Notice> Warnings => warnings;

    /// <summary>Warnings about the data. They go on every result too, since nobody watches an unattended job.</summary>
    public IReadOnlyList<Notice> Doubts => doubts;

    public void Detail(string detail) => details.Add(detail);

    public void Warn(Notice warning)
    {
        if (!warnings.Contains(warning)) warnings.Add(warning);
    }

    public void Doubt(Notice doubt)
    {
        Warn(doubt);
        if (!doubts.Contains(doubt)) doubts.Add(doubt);
    }
}
