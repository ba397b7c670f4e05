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
}
