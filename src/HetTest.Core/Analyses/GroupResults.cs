using HetTest.Core.Modelling;

namespace HetTest.Core.Analyses;

/// <summary>The rows behind a result, and the model on them.</summary>
internal sealed record RowsUsed(string? Group, int Count, int DroppedCount, string Formula)
{
    public static RowsUsed Of(Frame frame) => new(frame.Group, frame.Count, frame.DroppedCount, frame.Data.FormulaText);
}

/// <summary>What one group yielded, in order: results, and errors where there is no result.</summary>
internal sealed class GroupResults<T>(string? group)
    where T : class
{
    private readonly List<(T? Result, HetTestException? Error)> items = [];

    public string? Group => group;

    public IReadOnlyList<(T? Result, HetTestException? Error)> Items => items;

    public Log Log { get; init; } = new();

    public IEnumerable<T> Results => items.Select(item => item.Result).OfType<T>();

    public IEnumerable<HetTestException> Errors => items.Select(item => item.Error).OfType<HetTestException>();

    public void Add(T result) => items.Add((result, null));

    public void Fail(HetTestException error) => items.Add((null, error));

    /// <summary>Replaces each result, for what can be known only when all the groups are done.</summary>
    public void Revise(Func<T, T> revise)
    {
        for (int i = 0; i < items.Count; i++)
        {
            if (items[i].Result is { } result) items[i] = (revise(result), null);
        }
    }
}

internal static class Groups
{
    /// <summary>Analyses the groups side by side. One that fails does not stop the others.</summary>
    public static GroupResults<T>[] Analyse<T>(
        ModelData data,
        Workload workload,
        Action<Frame, GroupResults<T>, Workload> analyse)
        where T : class
    {
        GroupResults<T>[] all = [.. data.Frames.Select(frame => new GroupResults<T>(frame.Group))];
        string activity = all.Length == 1 ? "Computing" : $"Analysing {Wording.Count(all.Length, "group")}";
        workload.ForEach(activity, all.Length, () =>
        {
            Workload share = workload.Share(all.Length);
            return index =>
            {
                try
                {
                    analyse(data.Frames[index], all[index], share);
                }
                catch (HetTestException error)
                {
                    all[index].Fail(error);
                }
            };
        });
        return all;
    }
}
