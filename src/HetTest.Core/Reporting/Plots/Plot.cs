using HetTest.Core.Analyses.Reports;
using HetTest.Core.Numerics;
using OxyPlot;

namespace HetTest.Core.Reporting.Plots;

/// <summary>A point that is drawn large, with a name.</summary>
/// <param name="Index">Its place among the plot's values.</param>
internal sealed record Label(int Index, string Text);

/// <summary>What one plot shows: points, and whatever goes with them.</summary>
internal sealed record Plot(string Caption, RowValues X, RowValues Y)
{
    /// <summary>Where X is a category, each point is a mark across its level.</summary>
    public IReadOnlyList<DataPoint> Line { get; init; } = [];

    /// <summary>Drawn as a shaded area.</summary>
    public IReadOnlyList<PredictionLimits> Band { get; init; } = [];

    /// <summary>Drawn each as an upright bar.</summary>
    public IReadOnlyList<PredictionLimits> Bars { get; init; } = [];

    /// <summary>The most important first.</summary>
    public IReadOnlyList<Label> Labels { get; init; } = [];

    public bool StartsAtZero { get; init; }

    /// <summary>A straight line from the least of the values to the most.</summary>
    public static DataPoint[] Straight(RowValues x, Func<double, double> height)
    {
        (double least, double most) = Vectors.Range(x.Values);
        return [new(least, height(least)), new(most, height(most))];
    }
}
