namespace HetTest.Core.Reporting.Plots;

/// <summary>A place in a plot, in the units of the data.</summary>
internal sealed record Mark(double X, double Y, string Text = "");

/// <summary>An estimate at one place, with its limits.</summary>
internal sealed record Interval(double X, double Center, double Lower, double Upper);

/// <summary>What one plot shows. Where X has levels it lies on its side, so that their names can be read.</summary>
internal sealed record Plot(string Caption, AxisScale X, AxisScale Y)
{
    public IReadOnlyList<Mark> Dots { get; init; } = [];

    /// <summary>A line in a shaded band; or for levels, a point on a bar.</summary>
    public IReadOnlyList<Interval> Intervals { get; init; } = [];

    /// <summary>Drawn large, with their texts as far as there is room. The most important come first.</summary>
    public IReadOnlyList<Mark> Outliers { get; init; } = [];

    /// <summary>Upright dashed lines, at values of whichever axis runs across.</summary>
    public IReadOnlyList<Tick> Rules { get; init; } = [];

    /// <summary>Lines of text that start at the left edge, each at a value of X.</summary>
    public IReadOnlyList<Tick> Lines { get; init; } = [];
}
