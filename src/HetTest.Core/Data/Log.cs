namespace HetTest.Core.Data;

/// <summary>What the user should be told besides the results, kept until the caller's own thread can say it.</summary>
internal sealed class Log
{
    public List<string> Details { get; } = [];

    public List<string> Warnings { get; } = [];
}
