using HetTest.Core.Diagnostics;
using HetTest.Core.Fitting;
using HetTest.Core.Modelling;

namespace HetTest.Core.Analyses;

/// <summary>The p-values of variance coefficients need many rows and normal errors, which a model lacks.</summary>
/// <param name="Cause">A clause.</param>
internal sealed record VarianceCoefficientWarning(string Cause) : Notice
{
    // In a level with fewer rows, the estimate of a log variance is far from normal.
    private const int FewestInLevel = 5;

    public override string Text =>
        $"The p-values of variance coefficients are far too small, and their limits too narrow, {Cause}. " +
        "Measure-Spread gives ones that hold.";

    /// <summary>For the Wald tests of a fit.</summary>
    public static VarianceCoefficientWarning? Find(Design design, FitOptions options, IReadOnlyList<Caveat> caveats)
    {
        if (!options.FitsVariances) return null;

        // Only its size counts here, and the fitted values of least squares may have no logarithm.
        if (options.UsesFittedValues) design = design.With(new()).WithFittedValues();
        double most = options.Estimator == Estimator.MaximumLikelihood ? 0.1 : 1.0 / 6;
        if (design.P == 0) return null;
        if (design.VarianceCategories().Exists(category => category.Counts().Min() < FewestInLevel))
        {
            return new($"where a level has fewer than {FewestInLevel} rows");
        }
        return OnFewRows(design, most) ?? (options.Estimator == Estimator.Robust ? null : OnTails(caveats));
    }

    /// <param name="most">The coefficients for each row from which a 5% test has about 10% false alarms.</param>
    public static VarianceCoefficientWarning? OnFewRows(Design design, double most) =>
        design.K + design.P > most * design.N ? new($"on only {design.N} rows for this model") : null;

    public static VarianceCoefficientWarning? OnTails(IReadOnlyList<Caveat> caveats) =>
        caveats.Any(caveat => caveat is HeavyTails or Outliers) ? new("when the errors are not normal, as here") : null;
}
