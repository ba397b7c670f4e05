using HetTest.Core.Input;
using HetTest.Core.Methods;
using HetTest.Core.Modelling;

namespace HetTest.Core.Analyses;

/// <summary>
/// Compiling the code is most of a process's first call. This gets part of it done on another processor while the
/// data is read.
/// </summary>
internal static class WarmUp
{
    private static int hasStarted;

    public static void Start(int threads)
    {
        if (threads > 1 && Interlocked.Exchange(ref hasStarted, 1) == 0) Task.Run(TestMadeUpRows);
    }

    private static void TestMadeUpRows()
    {
        Workload workload = new(1, CancellationToken.None);
        ModelReader reader = new(new() { Response = "y", Predictors = ["x"] }, new MadeUpRows());
        HeteroskedasticityAnalysis.Run(reader.ReadToEnd(new(), workload), new([Catalogue.Default]), 0.05, workload);
    }

    private sealed class MadeUpRows : IRowSource
    {
        private IRowSink sink = null!;

        public void Open(IRowSink sink) => this.sink = sink;

        public void ReadToEnd(Log log, Workload workload)
        {
            sink.Begin(new(["y", "x"]), new());
            for (int row = 0; row < 24; row++)
            {
                sink.Slots[0].Add($"{row * row % 7}.5");
                sink.Slots[1].Add($"{row}");
                sink.EndRow();
            }
        }
    }
}
