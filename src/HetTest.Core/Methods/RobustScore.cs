using System.Runtime.CompilerServices;
using HetTest.Core.Fitting;
using HetTest.Core.Modelling;
using HetTest.Core.Numerics;
using HetTest.Core.Sampling;

namespace HetTest.Core.Methods;

/// <summary>
/// The F statistic of the <see cref="SpreadScores"/> on Z. The scores are bounded, so heavy tails, skew and typos
/// neither raise false alarms nor hide a change.
/// </summary>
internal sealed class RobustScore : PreparedTest
{
    private static readonly Notice SmallCategoriesNote = new(
        "Across so many small categories the F distribution gives this test too many false alarms, " +
        "up to 19% at the 5% level. -Method Auto corrects for that.");

    private readonly SpreadScores scoring;
    private readonly AuxiliaryRegression onZ;

    public RobustScore(Design design)
    {
        scoring = new(design.Leverage);
        onZ = new(design.Z, design.N, scoring.LeftOut);
        design.RequireRows(scoring.LeftOut.Count + onZ.Numerator + 2, "this test");
        if (onZ.Numerator == 0) throw NothingToCompare(design.Frame.SourceRow(scoring.LeftOut[0]));

        int numberCount = design.VarianceColumns.Skip(1).Count(column => !column.IsIndicator);
        int indicatorCount = onZ.Numerator - numberCount;
        int scoredRows = design.N - scoring.LeftOut.Count;
        bool mayHaveOwnMeans = design.K > indicatorCount;
        if (mayHaveOwnMeans && SmallCategories.AreMostlyPairs(indicatorCount, scoredRows)) throw MostlyPairs();
        if (SmallCategories.Matter(design, indicatorCount)) Notes = [SmallCategoriesNote];
        Null = new FDistribution(onZ.Numerator, onZ.Denominator);
    }

    public static HetTestException NothingToCompare(int exactRow) => new(
        ErrorId.TooFewRows,
        "Too few rows: the variance predictors single out only rows that the model fits exactly, such as row " +
        $"{exactRow}, and those have no spread. Merge categories of one row, or choose other variance predictors.");

    [MethodImpl(Simd.Hot)]
    public override double Evaluate(Sample sample)
    {
        (double[] residuals, double scale) = StudentFits.Of(sample);
        using RowBuffer scores = new(residuals.Length);
        return scoring.TryScore(residuals, scale, scores.Values) ? onZ.Test(scores.Values).Statistic : double.NaN;
    }

    public override HetTestException Explain(Sample sample) => double.IsNaN(StudentFits.Of(sample).Scale)
        ? new(
            ErrorId.UndefinedStatistic,
            "The statistic is undefined, because the robust fit passes exactly through most of the rows, as it does " +
            "through counts that are mostly zero. Use -Method Auto.")
        : base.Explain(sample);

    private static HetTestException MostlyPairs() => new(
        ErrorId.TooFewRows,
        "Too few rows: most categories of the variance predictors have only two, whose residuals are of one size, " +
        "so this test would always find a difference. Merge categories, or choose other variance predictors.");
}
