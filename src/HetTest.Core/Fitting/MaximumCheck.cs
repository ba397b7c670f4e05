using HetTest.Core.Modelling;

namespace HetTest.Core.Fitting;

/// <summary>Says why a likelihood has no maximum.</summary>
internal static class MaximumCheck
{
    /// <summary>Refuses at once a design in which a row has a mean and a variance all to itself.</summary>
    public static void RequireSharedVariances(Design design)
    {
        // Such a row has the largest possible norm in the basis of Z, so most designs need no pass over X.
        if (design.Shape.LargestLeverage + 1.0 / design.N < Design.LeverageOne) return;
        double[] inVariance = design.Variance.Leverage();
        for (int row = 0; row < design.N; row++)
        {
            bool isAlone = inVariance[row] >= Design.LeverageOne && design.Leverage[row] >= Design.LeverageOne;
            if (isAlone) throw Failure(design, row);
        }
    }

    /// <param name="row">The row whose variance ran to zero.</param>
    public static HetTestException Failure(Design design, int row)
    {
        (string cause, string remedy) = Diagnose(design, row);
        return new(ErrorId.NoMaximum,
            "The likelihood has no maximum: " +
            $"it keeps rising as the variance of row {design.Frame.SourceRow(row)} goes to zero; {cause}. " +
            $"{remedy}, or use a method that fits no variances " +
            "(-Method Auto to test, -Estimator LeastSquares to fit).");
    }

    private static (string Cause, string Remedy) Diagnose(Design design, int row)
    {
        const string ForCategory = "Merge or remove that category, leave it out of the variance predictors";
        Level? level = SmallestLevel(design, row);
        if (level is { Count: 1 }) return ($"it is the only row of category {Wording.Quote(level.Name)}", ForCategory);
        if (design.Function.IsLinear)
        {
            return (
                "the Linear variance function allows that, and small samples often end there",
                "Use -VarianceFunction Exponential");
        }
        if (level is not null)
        {
            string rows = $"the {level.Count} rows of its category {Wording.Quote(level.Name)}";
            return ($"the model can fit {rows} exactly, or nearly so", ForCategory);
        }
        return (
            "the model has too many variance terms for these rows, or fits some of them exactly",
            "Use fewer variance predictors");
    }

    /// <summary>Of the row's levels among the variance predictors, the one with the fewest rows.</summary>
    private static Level? SmallestLevel(Design design, int row)
    {
        Level LevelIn(Category category)
        {
            int own = category.Codes[row];
            return new(category.LevelOf(row), category.Codes.Count(code => code == own));
        }
        return design.VarianceCategories().Select(LevelIn).OrderBy(level => level.Count).FirstOrDefault();
    }

    private sealed record Level(string Name, int Count);
}
