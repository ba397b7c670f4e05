using HetTest.Core.Analyses;
using HetTest.Core.Modelling;
using MathNet.Numerics.Distributions;
using OxyPlot;

namespace HetTest.Core.Reporting;

/// <summary>The plots of one group's least-squares residuals.</summary>
internal static class DiagnosticPlots
{
    public const int MostSpreadPlots = 12;

    /// <param name="weighted">The fit with a variance model, if there is one.</param>
    public static IEnumerable<Plot> Of(Design design, FitOutcome plain, FitOutcome? weighted)
    {
        double[] fitted = plain.Observations.Fitted, residuals = design.Weighted((double[])plain.Observations.Residuals.Clone());
        string residual = design.RootWeights is null ? "residual" : "weighted residual";
        yield return new("Residuals against fitted values. With constant variance they form an even band; a fan or a bulge means that it changes.",
            $"Fitted {plain.Response}", Html.Capital(residual), fitted, residuals, [new(fitted.Min(), 0), new(fitted.Max(), 0)]);

        double[] sizes = Array.ConvertAll(residuals, Math.Abs);
        foreach (Plot plot in Spreads(design, weighted, sizes, $"Size of {residual}").Take(MostSpreadPlots)) yield return plot;

        double[] sorted = [.. plain.Observations.Standardized.Where(value => !double.IsNaN(value))];
        Array.Sort(sorted);
        double[] expected = [.. sorted.Select((_, i) => Normal.InvCDF(0, 1, (i + 0.5) / sorted.Length))];
        yield return new("Normal Q-Q plot. Normal errors follow the line; ends that bend away from it mean outliers, heavy tails or changing variance.",
            "Expected if normal", "Standardized residual", expected, sorted, [new(expected[0], expected[0]), new(expected[^1], expected[^1])]);
    }

    private static IEnumerable<Plot> Spreads(Design design, FitOutcome? weighted, double[] sizes, string title)
    {
        IReadOnlyList<ModelColumn> columns;
        try
        {
            columns = design.VarianceColumns;
        }
        catch (HetTestException)
        {
            // The weighted fit has failed for the same reason, and the report says so there.
            yield break;
        }

        // ρ is linear in the columns, so moving one from its mean traces a curve with the others held at theirs.
        double[] means = [.. columns.Select(column => column.Values().Average())];
        double centre = weighted?.VarianceCoefficients.Select((gamma, a) => gamma.Estimate * means[a]).Sum() ?? 0;
        for (int a = 1; a < columns.Count; a++)
        {
            if (columns[a].IsIndicator || columns[a].MayBeRedundant) continue;
            double[] z = columns[a].Values();
            (double least, double most) = (z.Min(), z.Max());
            double Shown(double value) => design.Function.Kind == VarianceKind.Power ? Math.Exp(value) : value;
            List<DataPoint> curve = weighted is null ? [] : [.. Enumerable.Range(0, 61).Select(step => least + (most - least) * step / 60)
                .Select(value => new DataPoint(Shown(value), Math.Exp(design.Function.LogVariance(centre + weighted.VarianceCoefficients[a].Estimate * (value - means[a])) / 2)))];
            string meaning = weighted is null ? "" : $" The line is the fitted standard deviation{(columns.Count > 2 ? ", with the other variance predictors at their averages" : "")}.";
            yield return new($"Spread against {columns[a].Name}.{meaning}", columns[a].Name, title, Array.ConvertAll(z, Shown), sizes, curve);
        }

        double[]? deviations = weighted is null ? null : design.Weighted((double[])weighted.Observations.StandardDeviations.Clone());
        foreach (Category category in design.VarianceCategories())
        {
            List<DataPoint> marks = deviations is null ? [] : [.. deviations.Select((value, row) => (value, row)).GroupBy(pair => category.Codes[pair.row])
                .Select(level => new DataPoint(level.Key, level.Average(pair => pair.value)))];
            yield return new($"Spread by {category.Name}.{(deviations is null ? "" : " The marks are the fitted standard deviation, averaged over each level.")}",
                category.Name, title, Array.ConvertAll(category.Codes, code => (double)code), sizes, marks, category.Levels);
        }
    }
}
