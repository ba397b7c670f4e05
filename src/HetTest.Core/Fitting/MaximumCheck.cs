using HetTest.Core.Modelling;

namespace HetTest.Core.Fitting;

/// <summary>Says why a likelihood has no maximum.</summary>
internal static class MaximumCheck
{
    public const double LeverageOne = 1 - 1e-10;

    /// <summary>Refuses at once a design in which a row has a mean and a variance all to itself.</summary>
    public static void RequireSharedVariances(Design design)
    {
        // Such a row has the largest possible norm in the basis of Z, so most designs are cleared without a pass over X.
        if (design.Shape.LargestLeverage + 1.0 / design.N < LeverageOne) return;
        double[] inVariance = design.Variance.Leverage();
        for (int row = 0; row < design.N; row++)
        {
            if (inVariance[row] >= LeverageOne && design.Leverage[row] >= LeverageOne) throw Failure(design, row);
        }
    }

    /// <param name="row">The row whose variance ran to zero.</param>
    public static HetTestException Failure(Design design, int row)
    {
        string cause = "the model has too many variance terms for these rows, or fits some of them exactly";
        string remedy = "Use fewer variance predictors";
        if (SmallestCategory(design, row) is var (level, count) && (count == 1 || !design.Function.IsLinear))
        {
            cause = count == 1 ? $"it is the only row of category {Wording.Quote(level)}" : $"the model can fit the {count} rows of its category {Wording.Quote(level)} exactly, or nearly so";
            remedy = "Merge or remove that category, leave it out of the variance predictors";
        }
        else if (design.Function.IsLinear)
        {
            (cause, remedy) = ("the Linear variance function allows that, and small samples often end there", "Use -VarianceFunction Exponential");
        }
        return new(ErrorId.NoMaximum,
            $"The likelihood has no maximum: it keeps rising as the variance of row {design.Frame.SourceRow(row)} goes to zero; {cause}. " +
            $"{remedy}, or use a method that fits no variances (-Method ModifiedKoenker to test, -Estimator LeastSquares to fit).");
    }

    private static (string Level, int Count)? SmallestCategory(Design design, int row) =>
        design.VarianceCategories()
            .Select(category => (category.LevelOf(row), Count: category.Codes.Count(code => code == category.Codes[row])))
            .OrderBy(category => category.Count).Cast<(string, int)?>().FirstOrDefault();
}
