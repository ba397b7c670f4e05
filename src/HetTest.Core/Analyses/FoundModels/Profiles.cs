using HetTest.Core.Fitting;
using HetTest.Core.Modelling;
using HetTest.Core.Numerics;

namespace HetTest.Core.Analyses.FoundModels;

/// <summary>A fit at one row, on the model's scale.</summary>
/// <param name="Loadings">x′F, from which the standard error of a difference between two means follows.</param>
internal sealed record ProfilePoint(double Mean, double Deviation, double[] Loadings)
{
    public double StandardErrorOfDifference(ProfilePoint other) =>
        RowMatrix.Length([.. Loadings.Zip(other.Loadings, (own, others) => own - others)]);
}

/// <summary>A fit along one column, with the others held at their medians and their commonest levels.</summary>
internal sealed class Profiles
{
    private readonly FittedModel model;
    private readonly double[][] sorted;
    private readonly double[] numbers;
    private string?[] labels;

    /// <param name="rows">The fit's, or a fair sample of them.</param>
    public Profiles(FittedModel model, Frame rows)
    {
        this.model = model;
        sorted = [.. Specification.Numbers.Select(input => rows.Numbers(input.Name))];
        foreach (double[] values in sorted) Array.Sort(values);
        numbers = Array.ConvertAll(sorted, values => values[values.Length / 2]);
        labels = [.. Specification.Labels.Select(rows.CommonestLabel)];
    }

    public ModelSpecification Specification => model.Specification;

    /// <summary>The distinct values at evenly spaced ranks, from the 5th percentile to the 95th.</summary>
    public double[] Grid(string column)
    {
        const int Points = 36;
        double[] values = sorted[Specification.PlaceOfNumber(column)];
        double At(int point) => values[(int)Math.Round((0.05 + 0.9 * point / Points) * (values.Length - 1))];
        double[] grid = [.. Enumerable.Range(0, Points + 1).Select(At).Distinct()];
        return grid.Length > 1 ? grid : Sorting.Distinct([values[0], values[^1]]);
    }

    /// <summary>The same, with one category held at another level.</summary>
    public Profiles With(string column, string level)
    {
        Profiles other = (Profiles)MemberwiseClone();
        other.labels = [.. labels];
        other.labels[Specification.PlaceOfLabel(column)] = level;
        return other;
    }

    public string TypicalLabel(string column) => labels[Specification.PlaceOfLabel(column)]!;

    public double TypicalNumber(string column) => numbers[Specification.PlaceOfNumber(column)];

    /// <summary>The typical row with another number in one column.</summary>
    public NewRow Row(string column, double value)
    {
        double[] changed = [.. numbers];
        changed[Specification.PlaceOfNumber(column)] = value;
        return new(Specification, changed, labels, sourceRow: 0);
    }

    /// <summary>The typical row with another level in one column.</summary>
    public NewRow Row(string column, string level)
    {
        string?[] changed = [.. labels];
        changed[Specification.PlaceOfLabel(column)] = level;
        return new(Specification, numbers, changed, sourceRow: 0);
    }

    /// <summary>Null for a row of which the fit says nothing, such as one with two levels that never met.</summary>
    public ProfilePoint? At(NewRow row)
    {
        try
        {
            double[] x = row.MeanVector();
            double mean = model.Mean.Combine(x) + row.Offset();
            return new(mean, model.Deviation(row.VarianceVector(mean)), RowMatrix.Combine(x, model.Mean.Factor));
        }
        catch (HetTestException)
        {
            return null;
        }
    }
}
