using System.Runtime.ExceptionServices;

namespace HetTest.Core;

/// <summary>What long work needs from its caller: how many threads to use, when to stop and where to report progress.</summary>
internal sealed class Workload(int threads, CancellationToken cancellation)
{
    private long done;
    private long total;

    public int Threads => threads;

    /// <summary>What is being done now, for a progress bar. Read from another thread.</summary>
    public string Activity { get; private set; } = "Computing";

    /// <summary>From 0 to 100, or -1 when the amount of work is not known.</summary>
    public int PercentComplete =>
        Interlocked.Read(ref total) is > 0 and long all ? (int)Math.Min(100, 100 * Interlocked.Read(ref done) / all) : -1;

    public void Begin(string activity, long amount)
    {
        Activity = activity;
        Interlocked.Exchange(ref done, 0);
        Interlocked.Exchange(ref total, amount);
    }

    public void Advance(long amount) => Interlocked.Add(ref done, amount);

    public void ThrowIfCancelled() => cancellation.ThrowIfCancellationRequested();

    /// <summary>For one of <paramref name="parts"/> pieces of work that run side by side: its share of the threads.</summary>
    public Workload Share(int parts) => parts == 1 ? this : new Workload(Math.Max(1, threads / parts), cancellation);

    /// <summary>
    /// Runs items 0 to count - 1 in any order. Each thread calls <paramref name="createWorker"/> once, so that a worker
    /// can own its buffers.
    /// </summary>
    public void ForEach(string activity, int count, Func<Action<int>> createWorker)
    {
        Begin(activity, count);
        int next = -1;
        ExceptionDispatchInfo? failure = null;
        void Work()
        {
            try
            {
                Action<int> worker = createWorker();
                for (int item; failure is null && (item = Interlocked.Increment(ref next)) < count; Advance(1))
                {
                    ThrowIfCancelled();
                    worker(item);
                }
            }
            catch (Exception exception)
            {
                Interlocked.CompareExchange(ref failure, ExceptionDispatchInfo.Capture(exception), null);
            }
        }

        // Threads of our own: the pool may be busy with the host's work, and adds threads only slowly.
        Thread[] helpers = [.. Enumerable.Range(0, Math.Max(0, Math.Min(threads, count) - 1)).Select(_ => new Thread(Work) { IsBackground = true })];
        foreach (Thread helper in helpers) helper.Start();
        Work();
        foreach (Thread helper in helpers) helper.Join();
        Begin("Computing", 0);
        failure?.Throw();
    }
}
