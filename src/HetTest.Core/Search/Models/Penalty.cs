using HetTest.Core.Fitting.Robust;
using HetTest.Core.Modelling.Formulas;

namespace HetTest.Core.Search.Models;

/// <summary>What a model must gain in deviance to be worth its size, and the luck of having been picked.</summary>
/// <param name="trend">The term for a drift in time; null without an order.</param>
internal sealed class Penalty(Candidate plain, int predictors, int n, Term? trend, Leads leads)
{
    /// <summary>Keeps a straight line with constant variance as it is in over nine samples of ten.</summary>
    public const double ForAnyChange = 3;

    // A variance term that is not needed harms the limits more than such a term in the mean does.
    private const double PerMeanColumn = 2;
    private const double PerSpreadColumn = 4.5;

    private const double ForScale = 2;
    private const double PerTerm = 0.5;

    // The diagnosis has charged for its place already.
    private const double ForSpreadJump = 4;

    // A changing spread costs less where Auto finds one, and more where it sees no sign. Real limits gain about 1%.
    private const double ForVerdict = 3;

    // Over n. On few rows the choice is unsteady, and a term that was picked by luck ruins the limits.
    private const double OnFewRows = 100;

    // On many rows, a change must also narrow the limits by a twentieth of a percent.
    private const double PerRow = 0.001;

    // Times log n, for the best of all the times at which a step could start.
    private const double PerStep = 1.9;

    // A drift has only one form to try, and must beat the best of all steps.
    private const double DriftOverStep = 2;

    /// <param name="autocorrelation">Of the errors in time, which makes steps and drifts appear by chance.</param>
    public double Of(Candidate candidate, RobustModel model, double autocorrelation)
    {
        int k = model.Mean.Length;
        int p = model.Variance.Length - (model.UsesFittedValues ? 0 : 1);
        if (n - k - p - 1 < 1) return double.PositiveInfinity;

        // The factor is that of Hurvich and Tsai's AICc.
        double sum = (PerMeanColumn * k + PerSpreadColumn * p) * n / (n - k - p - 1);
        if (candidate.Scale != Scale.Identity) sum += ForScale + PerRow * n;
        if (candidate.FittedSpread is not null) sum += PerTerm + PerRow * n;

        // Squared errors have the square of the errors' correlation.
        double forLevel = ForStep(autocorrelation, PerMeanColumn);
        double forSpread = ForStep(autocorrelation * autocorrelation, PerSpreadColumn);
        foreach (Term term in candidate.Mean.Except(plain.Mean))
        {
            sum += ForTerm(term, forLevel) + (Candidate.IsJump(term) ? ForStep(0, PerMeanColumn) : 0);
        }
        foreach (Term term in candidate.Spread.Except(plain.Spread))
        {
            sum += ForTerm(term, forSpread) + (leads.SpreadJumps.Contains(term) ? ForSpreadJump : 0);
        }
        if (VariesInSpread(candidate)) sum += leads.FindsChange ? -ForVerdict : leads.HasSign ? 0 : ForVerdict;
        return sum + candidate.Steps.Sum(step => step.Kind == StepKind.Level ? forLevel : forSpread);
    }

    /// <summary>On the user's scale, and along the predictors.</summary>
    private bool VariesInSpread(Candidate candidate) => candidate.Scale != Scale.Identity
        || candidate.FittedSpread is not null
        || candidate.Spread.Except(plain.Spread).Any(term => term != trend);

    /// <summary>Grows with the logarithm of the number of such terms, as Foster and George's RIC does.</summary>
    private double ForTerm(Term term, double forStep)
    {
        if (term == trend) return forStep + DriftOverStep;

        double rivals = term.Variables.Count == 1 ? predictors : predictors * (predictors - 1) / 2.0;
        return PerTerm + OnFewRows / n + PerRow * n + 2 * Math.Log(Math.Max(1, rivals));
    }

    /// <summary>The threshold times the long-run variance of AR(1) errors, less what the column pays anyway.</summary>
    private double ForStep(double correlation, double perColumn) =>
        (PerStep * Math.Log(n) + 4) * (1 + correlation) / (1 - correlation) - 2 - perColumn;
}
