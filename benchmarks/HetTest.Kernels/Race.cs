using System.Diagnostics;

namespace HetTest.Kernels;

/// <summary>Times two ways of doing one job, each by its best round: the first ones warm up the compiler.</summary>
internal static class Race
{
    private const int Rounds = 6;
    private const int RoundMilliseconds = 100;

    public static void Run(string name, Action ours, Action library) =>
        Console.WriteLine($"| {name} | {BestSeconds(library) / BestSeconds(ours):F1} |");

    private static double BestSeconds(Action work) => Enumerable.Range(0, Rounds).Min(_ => SecondsPerCall(work));

    private static double SecondsPerCall(Action work)
    {
        Stopwatch clock = Stopwatch.StartNew();
        int calls = 0;
        for (int batch = 1; clock.ElapsedMilliseconds < RoundMilliseconds; batch *= 2)
        {
            for (int i = 0; i < batch; i++) work();
            calls += batch;
        }
        return clock.Elapsed.TotalSeconds / calls;
    }
}
