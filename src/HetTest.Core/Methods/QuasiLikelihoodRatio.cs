using HetTest.Core.Modelling;
using HetTest.Core.Sampling;

namespace HetTest.Core.Methods;

/// <summary>
/// Yu, Sevilimedu, Vogel and Samawi (2019). With σ̂² a spline in the fitted mean, and σ̃² = e′e/n:
///
///     Integrated   1 − (2/n) Σ ∫ from μ̂ to y of (y − a)/σ̂²(a) da     both tails
///     Modified     1 − mean(ê²/σ̂²)
///     Extended     1 − mean(ê²/σ̂²) − mean log(σ̂²/σ̃²)                 not in the paper
/// </summary>
internal sealed class QuasiLikelihoodRatio : PreparedTest
{
    private const int FewestRows = 12;
    private const int FewestValues = 5;

    private readonly Form form;

    public QuasiLikelihoodRatio(Design design, Form form)
    {
        this.form = form;
        Tail = form == Form.Integrated ? Tail.Both : Tail.Upper;
        if (design.N > Limits.QuasiLikelihoodRows)
        {
            throw new HetTestException(
                ErrorId.LimitExceeded,
                $"The quasi-likelihood tests are limited to {Wording.Count(Limits.QuasiLikelihoodRows)} rows. " +
                "Use White with -FittedValues, or a random part of the rows.");
        }
        if (RowOrder.ByFittedValues(design).DistinctCount < FewestValues) throw TooFewValues();
        design.RequireRows(Math.Max(FewestRows, design.K + 6), "a quasi-likelihood test");
    }

    public enum Form
    {
        Integrated,
        Modified,
        Extended,
    }

    public override double Evaluate(Sample sample)
    {
        QuasiLikelihoodFits.Statistics all = QuasiLikelihoodFits.Of(sample);
        return form switch
        {
            Form.Integrated => all.Integrated,
            Form.Modified => all.Modified,
            _ => all.Extended,
        };
    }

    public override HetTestException Explain(Sample sample) => TooFewValues();

    private static HetTestException TooFewValues() => new(
        ErrorId.NotApplicable,
        $"The quasi-likelihood tests fit a cubic spline, which needs at least {FewestValues} distinct fitted " +
        "values, and this model has fewer. Mark the predictor with -Categorical and use BrownForsythe, " +
        "or use Koenker.");
}
