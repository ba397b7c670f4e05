using HetTest.Core.Data;
using HetTest.Core.Methods;

namespace HetTest.Core.Analyses;

/// <summary>Compiling the code is most of a process's first call. This gets part of it done on another processor while the data is read.</summary>
internal static class WarmUp
{
    private static int hasStarted;

    public static void Start(int threads)
    {
        if (threads > 1 && Interlocked.Exchange(ref hasStarted, 1) == 0) Task.Run(TestMadeUpRows);
    }

    private static void TestMadeUpRows()
    {
        TableBuilder builder = new(new() { Response = "y", Predictors = ["x"] }, new(["y", "x"]));
        for (int row = 0; row < 12; row++, builder.EndRow())
        {
            builder.Slots[0].Add($"{row * row % 7}.5");
            builder.Slots[1].Add($"{row}");
        }
        HeteroskedasticityAnalysis.Run(builder.Build(null, new()), new([Catalogue.Default]), 0.05, new(1, CancellationToken.None));
    }
}
