namespace HetTest.Core;

/// <summary>Sizes beyond which work is refused. docs/input.md lists them for users.</summary>
internal static class Limits
{
    public const int ModelColumns = 500;
    public const int Levels = 500;
    public const int FormulaLength = 10_000;
    public const int FormulaDepth = 50;
    public const int CellLength = 32_767;
    public const int HeaderLength = 1 << 20;
    public const int RecordLength = 4_000_000;
    public const long UnpackedWorkbookBytes = 2_000_000_000;
    public const int Replicates = 10_000_000;
    public const int QuasiLikelihoodRows = 100_000;
    public const int Lag = 100;

    /// <summary>Rows times columns of one design matrix: 8 GB of doubles.</summary>
    public const long DesignCells = 1_000_000_000;

    /// <summary>Refuses at once a matrix that cannot fit in memory. .NET Framework does not give its size.</summary>
    public static void RequireMemory(int rows, int columns)
    {
#if NET
        const long Megabyte = 1 << 20;
        const double WithWork = 1.15;
        long needed = (long)(WithWork * rows * columns * sizeof(double) / Megabyte);
        if (needed < 100) return;
        long free = (GC.GetGCMemoryInfo().TotalAvailableMemoryBytes - GC.GetTotalMemory(true)) / Megabyte;
        if (needed <= free) return;
        throw new HetTestException(ErrorId.LimitExceeded,
            $"The model's {columns} columns, one for each predictor and level, need {Wording.Count(needed)} MB on " +
            $"{Wording.Count(rows, "row")}, and this process has {Wording.Count(free)} MB left. Use fewer rows or " +
            "levels, or -GroupBy for a large category; Compare-Category needs no column for a level.");
#endif
    }
}
