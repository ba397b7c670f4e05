using HetTest.Core.Input;

namespace HetTest.Core.Analyses.Predictions;

internal enum IntervalKind
{
    Normal,
    Empirical,
}

internal sealed record PredictionOptions
{
    public double ConfidenceLevel { get; init; } = 0.95;

    public IntervalKind Interval { get; init; }

    public bool UsesOriginalScale { get; init; }

    /// <summary>The predictor to find from the response, as the user typed it.</summary>
    public string? SolveFor { get; init; }

    public CellOptions Cells { get; init; } = new();

    /// <summary>Columns whose cells go on the results as they are.</summary>
    public IReadOnlyList<string> CarriedColumns { get; init; } = [];

    /// <summary>Picks further columns to carry, by their names in the header.</summary>
    public Func<string, bool> AlsoCarries { get; init; } = _ => false;
}
