using HetTest.Core.Data;

namespace HetTest.Core.Analyses;

/// <summary>What one group yielded, in order: results, and errors where there is no result.</summary>
internal sealed class Findings<T>(string? group)
    where T : class
{
    public string? Group => group;

    public List<(T? Result, HetTestException? Error)> Items { get; } = [];

    public Log Log { get; } = new();

    public IEnumerable<T> Results => Items.Select(item => item.Result).OfType<T>();

    public IEnumerable<HetTestException> Errors => Items.Select(item => item.Error).OfType<HetTestException>();

    public void Add(T result) => Items.Add((result, null));

    public void Fail(HetTestException error) => Items.Add((null, error));

    public void Warn(string warning)
    {
        if (!Log.Warnings.Contains(warning)) Log.Warnings.Add(warning);
    }
}

internal static class Groups
{
    /// <summary>Analyses the groups side by side. One that fails does not stop the others.</summary>
    public static Findings<T>[] Analyse<T>(Table table, Workload workload, Action<Frame, Findings<T>, Workload> analyse)
        where T : class
    {
        Findings<T>[] all = new Findings<T>[table.Frames.Count];
        workload.ForEach(all.Length == 1 ? "Computing" : $"Analysing {Wording.Count(all.Length, "group")}", all.Length, () =>
        {
            Workload share = workload.Share(all.Length);
            return index =>
            {
                all[index] = new(table.Frames[index].Group);
                try
                {
                    analyse(table.Frames[index], all[index], share);
                }
                catch (HetTestException error)
                {
                    all[index].Fail(error);
                }
            };
        });
        return all;
    }

    /// <summary>Joins the sentences of a result's note; null if there are none.</summary>
    public static string? Note(IEnumerable<string?> sentences) => string.Join(" ", sentences.OfType<string>()) is { Length: > 0 } note ? note : null;
}
