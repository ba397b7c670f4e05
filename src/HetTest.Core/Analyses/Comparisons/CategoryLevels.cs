using HetTest.Core.Fitting;
using HetTest.Core.Input.Cells;
using HetTest.Core.Modelling;
using HetTest.Core.Modelling.Formulas;
using HetTest.Core.Numerics;

namespace HetTest.Core.Analyses.Comparisons;

/// <summary>One group's response by level, in units in which no square can overflow.</summary>
internal sealed class CategoryLevels
{
    private readonly double weightUnit;
    private readonly ILookup<int, int> rowsByLevel;

    public CategoryLevels(Frame frame, Variable variable)
    {
        frame.RequireAnyRows();
        Category category = frame.Categories(variable);
        RequireTwoLevels(category);

        double[] values = frame.Numbers(frame.Data.Formula.Response!);
        double[] weights = frame.Data.Model.Weight is { } weight
            ? frame.PositiveNumbers(weight, "-Weight")
            : Vectors.Filled(frame.Count, 1);
        Unit = Vectors.Rescale(values);
        weightUnit = Vectors.Rescale(weights);

        rowsByLevel = Enumerable.Range(0, frame.Count).ToLookup(row => category.Codes[row]);
        LevelSample Summarise(string level, int code)
        {
            int[] rows = [.. rowsByLevel[code]];
            if (rows.Length == 1) throw OneRow(level, frame.SourceRow(rows[0]));
            return new(level, Array.ConvertAll(rows, row => values[row]), Array.ConvertAll(rows, row => weights[row]));
        }
        Samples = [.. category.Levels.Select(Summarise)];
        RequireSpreads();
    }

    public LevelSample[] Samples { get; }

    /// <summary>What the samples' values are multiples of.</summary>
    public double Unit { get; }

    /// <summary>In the response's own units.</summary>
    public LevelOutcome Describe(LevelSample level) =>
        new(level.Name, level.Count, Unit * level.Mean, Unit * Math.Sqrt(weightUnit * level.Variance));

    /// <summary>Each row's residual from a robust fit to its level, over that fit's standard deviation.</summary>
    public double[] Standardized()
    {
        double[] standardized = new double[Samples.Sum(level => level.Count)];
        foreach (IGrouping<int, int> rows in rowsByLevel)
        {
            LevelSample level = Samples[rows.Key];
            if (level.IsConstant) continue;
            StudentFit fit = StudentFit.Refit(GramSchmidt.Of([[.. level.Roots]]), level.Residuals, level.Rounding);
            int place = 0;
            foreach (int row in rows) standardized[row] = fit.Residuals[place++] / fit.Scale * StudentFit.ScaleOfNormal;
        }
        return standardized;
    }

    private static void RequireTwoLevels(Category category)
    {
        if (category.Levels is not [var only]) return;
        throw new HetTestException(
            ErrorId.ConstantPredictor,
            $"Column {Wording.Quote(category.Name)} has only the level {Wording.Quote(only)} in these rows, so there " +
            "is nothing to compare. Choose another -Category, or leave it out of -GroupBy.");
    }

    private static HetTestException OneRow(string level, int row) => new(
        ErrorId.TooFewRows,
        $"Too few rows: level {Wording.Quote(level)} has only row {row}, and so no spread. " +
        "Merge it with another level, or leave out that row.");

    private void RequireSpreads()
    {
        if (!Samples.All(level => level.IsConstant)) return;
        bool isConstant = Samples.All(level => level.Mean == Samples[0].Mean);
        throw new HetTestException(
            isConstant ? ErrorId.ConstantResponse : ErrorId.PerfectFit,
            "The response does not vary within any level, so there is no spread to compare. " +
            "Check that it is the right column.");
    }
}
