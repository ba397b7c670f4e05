using HetTest.Core.Analyses.Reports;
using MathNet.Numerics.Distributions;
using OxyPlot;

namespace HetTest.Core.Reporting.Plots;

/// <summary>The plots of one group's data and residuals.</summary>
internal sealed class FitPlots(GroupDetail detail, PlotSubjects subjects, Label[] outliers)
{
    private const int MostBars = 60;

    private string Limits
    {
        get
        {
            string model = detail.Weighted is null ? "if the variance is constant" : "under the model of the variance";
            return $"{Formats.Percent(PredictionLimits.Level)} limits of a new observation {model}";
        }
    }

    public Plot AllRows() => Observed("All the rows. The plots that follow leave out the outliers.");

    public Plot Data()
    {
        if (subjects.Curve.Count > 0) return AlongNumber();
        return subjects.Horizontal.Levels is { } levels ? ByLevel(levels.Length) : RowByRow();
    }

    public IEnumerable<Plot> Residuals()
    {
        Plot Against(RowValues x, string caption) =>
            new(caption, x, subjects.Residuals) { Line = Plot.Straight(x, _ => 0), Labels = outliers };
        RowValues? order = subjects.Order();
        if (subjects.Horizontal.Levels is null && subjects.Horizontal.Name != order?.Name)
        {
            const string Meaning = "A fan or a bulge is a changing spread; a bend is a curve that the model misses.";
            yield return Against(subjects.Horizontal, $"Residuals should form an even band. {Meaning}");
        }
        if (order is not null)
        {
            const string Meaning = "Long runs on one side mean correlated errors, or a trend that the model misses.";
            yield return Against(order, $"Residuals along {order.Name}. {Meaning}");
        }
    }

    public Plot Quantiles()
    {
        const string Caption = "Normal errors follow the line. If the ends bend away from it, the limits are rough.";
        double[] standardized = detail.Best.Observations.Standardized;
        double[] sorted = Array.FindAll(standardized, value => !double.IsNaN(value));
        Array.Sort(sorted);
        double Expected(int rank) => Normal.InvCDF(0, 1, (rank + 0.5) / sorted.Length);
        RowValues expected = new("Expected if normal", [.. Enumerable.Range(0, sorted.Length).Select(Expected)]);
        Label Ranked(Label row) => row with { Index = Array.BinarySearch(sorted, standardized[row.Index]) };
        return new(Caption, expected, new("Standardized residual", sorted))
        {
            Line = Plot.Straight(expected, place => place),
            Labels = [.. outliers.Select(Ranked).Where(label => label.Index >= 0)],
        };
    }

    private static DataPoint[] Means(IEnumerable<PredictionLimits> limits) =>
        [.. limits.Select(each => new DataPoint(each.Place, each.Fitted))];

    private Plot Observed(string caption) => new(caption, subjects.Horizontal, subjects.Observed) { Labels = outliers };

    private Plot AlongNumber() => Observed($"The data, the fitted line, and the {Limits}.") with
    {
        Line = Means(subjects.Curve),
        Band = subjects.Curve,
    };

    private Plot ByLevel(int levelCount)
    {
        int FirstRowOf(int level) => Array.IndexOf(subjects.Horizontal.Values, level);
        int[] rows = Array.ConvertAll(RowValues.Sample(levelCount, MostBars), FirstRowOf);
        List<PredictionLimits> limits = PredictionLimits.AtRows(detail, rows, subjects.Horizontal);
        string some = rows.Length < levelCount ? $", for {rows.Length} of the levels" : "";
        return Observed($"The data, the fitted means, and the {Limits}{some}.") with
        {
            Line = Means(limits),
            Bars = limits,
        };
    }

    /// <summary>With several predictors, rows with the same fitted value need not have the same limits.</summary>
    private Plot RowByRow()
    {
        int[] rows = RowValues.Sample(detail.Design.N, MostBars);
        bool isAgainstFitted = subjects.Horizontal == subjects.Fitted;
        string subject = isAgainstFitted ? "Observed against fitted" : "The data";
        string whose = rows.Length < detail.Design.N ? $"For {rows.Length} of the rows" : "For each row";
        return Observed($"{subject}. {whose}, a bar gives the {Limits}.") with
        {
            Line = isAgainstFitted ? Plot.Straight(subjects.Fitted, place => place) : [],
            Bars = PredictionLimits.AtRows(detail, rows, subjects.Horizontal),
        };
    }
}
