using System.Runtime.ExceptionServices;

namespace HetTest.Core;

/// <summary>What long work needs: how many threads to use, when to stop and where to report progress.</summary>
internal sealed class Workload(int threads, CancellationToken cancellation)
{
    private const int ManyRows = 200_000;

    private long done;
    private long total;

    public int Threads => threads;

    /// <summary>What is being done now, for a progress bar. Read from another thread.</summary>
    public string Activity { get; private set; } = "Computing";

    /// <summary>From 0 to 100, or -1 when the amount of work is not known.</summary>
    public int PercentComplete
    {
        get
        {
            long amount = Interlocked.Read(ref total);
            return amount > 0 ? (int)Math.Min(100, 100 * Interlocked.Read(ref done) / amount) : -1;
        }
    }

    /// <summary>
    /// Before a fit of many rows. The collector would let its memory come on top of all that came before: a third more
    /// for a million rows. It works in the background, since the host's own objects may be many.
    /// </summary>
    public static void Reclaim(int rows)
    {
        if (rows > ManyRows) GC.Collect(GC.MaxGeneration, GCCollectionMode.Forced, blocking: false);
    }

    public void Begin(string activity, long amount)
    {
        Activity = activity;
        Interlocked.Exchange(ref done, 0);
        Interlocked.Exchange(ref total, amount);
    }

    public void Advance(long amount) => Interlocked.Add(ref done, amount);

    public void ThrowIfCancelled() => cancellation.ThrowIfCancellationRequested();

    /// <summary>The share of the threads for one of several pieces of work that run side by side.</summary>
    public Workload Share(int parts) => parts == 1 ? this : new Workload(Math.Max(1, threads / parts), cancellation);

    /// <summary>
    /// Starts work on a thread of its own, if there is more than one; or else it is done when its value is wanted. A
    /// fault in it is thrown only then.
    /// </summary>
    public Lazy<T> Ahead<T>(Func<Workload, T> work)
    {
        Lazy<T> result = new(() => work(new Workload(1, cancellation)));
        void Work()
        {
            try
            {
                _ = result.Value;
            }
            catch (Exception)
            {
                // The result keeps it.
            }
        }

        if (threads > 1) new Thread(Work) { IsBackground = true }.Start();
        return result;
    }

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
                while (failure is null)
                {
                    int item = Interlocked.Increment(ref next);
                    if (item >= count) return;
                    ThrowIfCancelled();
                    worker(item);
                    Advance(1);
                }
            }
            catch (Exception exception)
            {
                Interlocked.CompareExchange(ref failure, ExceptionDispatchInfo.Capture(exception), null);
            }
        }

        // Threads of our own: the pool may be busy with the host's work, and adds threads only slowly.
        int helperCount = Math.Max(0, Math.Min(threads, count) - 1);
        Thread[] helpers = [.. Enumerable.Range(0, helperCount).Select(_ => new Thread(Work) { IsBackground = true })];
        foreach (Thread helper in helpers) helper.Start();
        Work();
        foreach (Thread helper in helpers) helper.Join();
        Begin("Computing", 0);
        failure?.Throw();
    }
}
