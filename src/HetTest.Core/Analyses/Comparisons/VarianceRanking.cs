using HetTest.Core.Diagnostics;
using HetTest.Core.Fitting;
using HetTest.Core.Modelling;
using HetTest.Core.Numerics;

namespace HetTest.Core.Analyses.Comparisons;

/// <param name="Aic">−2 times the restricted log likelihood, plus twice the number of parameters.</param>
/// <param name="VanishesNearby">Whether its variance reaches zero just beyond the data.</param>
internal sealed record RankedModel(VarianceCandidate Candidate, double Aic, int ParameterCount, bool VanishesNearby);

/// <summary>
/// Chooses the model of a design's variance. Whether it changes at all is the judgement's to say, since the likelihood
/// takes a curve or a typo for a change too. The candidates are fitted by REML, to the same rows and the same mean.
/// </summary>
internal sealed class VarianceRanking
{
    // Closer than this, two fits with as many parameters are one model written in two ways.
    private const double SameAic = 1e-6;
    private const double AboutAsGood = 2;

    // Of a predictor's range: how far beyond it a variance must stay positive.
    private const double JustBeyond = 0.1;

    private readonly Design design;
    private readonly Judgement judgement;
    private readonly List<RankedModel> models = [];

    /// <param name="candidates">Of those that turn out to be the same model, the first is kept.</param>
    public VarianceRanking(
        Design design, Judgement judgement, IEnumerable<VarianceCandidate> candidates, Workload workload)
    {
        this.design = design;
        this.judgement = judgement;
        foreach (VarianceCandidate candidate in candidates) Add(candidate, workload);
        models = [.. models.OrderBy(model => model.Aic)];
        for (; models[0].VanishesNearby; models.RemoveAt(0))
        {
            LeftOut.Add((models[0].Candidate, "Its variance reaches zero just beyond the data."));
        }
    }

    /// <summary>Best first.</summary>
    public IReadOnlyList<RankedModel> Models => models;

    public List<(VarianceCandidate Candidate, string Reason)> LeftOut { get; } = [];

    /// <summary>The best, if the variance changes and it captures that; or else constant variance.</summary>
    public VarianceCandidate Chosen =>
        judgement.FindsChange && GainOverConstant >= AboutAsGood ? models[0].Candidate : VarianceCandidate.Constant;

    public string Finding
    {
        get
        {
            string best = models[0].Candidate.Description;
            if (models.Count == 1) return "Only constant variance could be fitted, so nothing is compared.";
            if (!Chosen.IsConstant) return $"The variance changes. {best} describes it best{Rivals}.";
            if (judgement.FindsChange) return $"{judgement.Finding} But none of these models captures that.";

            const string NoEvidence = "There is no evidence against constant variance";
            if (models[0].Candidate.IsConstant) return $"{NoEvidence}, and no other model does better.";
            if (GainOverConstant < AboutAsGood) return $"{NoEvidence}, which does nearly as well as {best}.";
            string causes = string.Join(", and ", judgement.Caveats.Select(caveat => caveat.Cause));
            return causes.Length == 0
                ? $"{NoEvidence}. {best} comes first, but chance or a few rows may have decided that."
                : $"{NoEvidence}. {best} comes first, but the ranking is misled: {causes}. Use Find-RegressionModel.";
        }
    }

    private double GainOverConstant => DifferenceOf(models.First(model => model.Candidate.IsConstant));

    private string Rivals => models.Skip(1).Count(model => DifferenceOf(model) < AboutAsGood) switch
    {
        0 => "",
        1 => $", and {models[1].Candidate.Description} does about as well",
        var count => $", and {count} others do about as well",
    };

    public double DifferenceOf(RankedModel model) => model.Aic - models[0].Aic;

    private void Add(VarianceCandidate candidate, Workload workload)
    {
        workload.ThrowIfCancelled();
        try
        {
            Design model = candidate.ApplyTo(design);
            WeightedRegression fit = LikelihoodEstimate.Of(model, Estimator.Reml, workload).Regression;
            int count = fit.Design.K + fit.Design.P + 1;
            double aic = 2 * (count - fit.LogLikelihood(isRestricted: true));
            if (models.Exists(other => other.ParameterCount == count && Math.Abs(other.Aic - aic) < SameAic)) return;
            models.Add(new(candidate, aic, count, candidate.Function.IsLinear && VanishesNearby(fit)));
        }
        catch (HetTestException error) when (!candidate.IsConstant)
        {
            LeftOut.Add((candidate, error.Message));
            bool hasZero = error.Id == ErrorId.NonPositiveVariancePredictor;
            if (hasZero && candidate.StandIn is { } other) Add(other, workload);
        }
    }

    /// <summary>Moves the quietest row outwards along each number of a Linear variance, but none past zero.</summary>
    private static bool VanishesNearby(WeightedRegression fit)
    {
        Design model = fit.Design;
        double[] rho = Array.ConvertAll(fit.Roots!, root => Math.Pow(root, -2 / model.Function.Exponent));
        double least = rho.Min();
        double[] slopes = model.Variance.Coefficients(model.Variance.Project(rho));
        foreach ((ModelColumn z, double slope) in model.VarianceColumns.Zip(slopes, (z, slope) => (z, slope)))
        {
            if (z.IsIndicator) continue;
            (double low, double high) = Vectors.Range(z.Values());
            double toZero = slope > 0 ? low : -high;
            least -= Math.Abs(slope) * Math.Min(JustBeyond * (high - low), toZero >= 0 ? toZero : double.MaxValue);
        }
        return least <= 0;
    }
}
