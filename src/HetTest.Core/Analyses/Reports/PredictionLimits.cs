using HetTest.Core.Fitting;
using HetTest.Core.Modelling;
using HetTest.Core.Numerics;

namespace HetTest.Core.Analyses.Reports;

/// <summary>The fitted mean at one place of a plot, with the limits of a new observation there.</summary>
/// <param name="Deviation">That of a row of weight 1.</param>
internal sealed record PredictionLimits(double Place, double Fitted, double Lower, double Upper, double Deviation)
{
    public const double Level = 0.95;
    private const int Steps = 60;

    /// <summary>From the least value to the most of the one column that the model depends on.</summary>
    public static List<PredictionLimits> Along(FittedModel model, RowValues predictor)
    {
        ModelSpecification specification = model.Specification;
        (double least, double most) = Vectors.Range(predictor.Values);
        double[] numbers = Vectors.Filled(specification.Numbers.Count, double.NaN);
        NewRow row = new(specification, numbers, labels: [], sourceRow: 0);
        List<PredictionLimits> limits = [];
        for (int step = 0; step <= Steps; step++)
        {
            double place = step == Steps ? most : least + (most - least) * step / Steps;
            numbers[specification.PlaceOfNumber(predictor.Name)] = place;
            try
            {
                double[] x = row.MeanVector();
                double[] z = row.VarianceVector(model.Mean.Combine(x) + row.Offset());
                if (At(place, model, x, z, row.Weight(), row.Offset()) is { } here) limits.Add(here);
            }
            catch (HetTestException)
            {
                // A term such as 1/x may be undefined between two rows.
            }
        }
        return limits;
    }

    /// <summary>Each of these rows' own, at its place on an axis.</summary>
    public static List<PredictionLimits> AtRows(GroupDetail detail, int[] rows, RowValues axis)
    {
        double[][] Read(IEnumerable<ModelColumn> columns) =>
            [.. columns.Select(column => column.Values()).Select(values => Array.ConvertAll(rows, row => values[row]))];
        double[][] means = Read(detail.Design.MeanColumns);
        double[][] variances = Read(VarianceColumns(detail));

        PredictionLimits? AtRow(int row, int index)
        {
            double[] x = Array.ConvertAll(means, column => column[index]);
            double[] z = Array.ConvertAll(variances, column => column[index]);
            double weight = Math.Pow(detail.Design.RootWeights?[row] ?? 1, 2);
            return At(axis.Values[row], detail.Best.Model, x, z, weight, detail.Design.Offset?[row] ?? 0);
        }
        return [.. rows.Select(AtRow).OfType<PredictionLimits>()];
    }

    private static IReadOnlyList<ModelColumn> VarianceColumns(GroupDetail detail)
    {
        if (detail.Weighted is not { } fit) return [];
        Design design = detail.Variance.Design;
        return (design.UsesFittedValues ? design.WithFittedValues(fit.Observations.Fitted) : design).VarianceColumns;
    }

    /// <summary>Null where the model gives no variance.</summary>
    private static PredictionLimits? At(
        double place,
        FittedModel model,
        double[] x,
        double[] z,
        double weight,
        double offset)
    {
        (double error, double degrees) = model.OfObservation(x, z, weight);
        if (!double.IsFinite(error) || !(degrees > 0)) return null;
        double fitted = model.Mean.Combine(x) + offset;
        double reach = new AbsoluteTDistribution(degrees).HalfWidth(Level) * error;
        return new(place, fitted, fitted - reach, fitted + reach, model.Deviation(z));
    }
}
