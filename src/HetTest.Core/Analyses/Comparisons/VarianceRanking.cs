using HetTest.Core.Fitting;
using HetTest.Core.Modelling;

namespace HetTest.Core.Analyses.Comparisons;

/// <param name="Aic">−2 times the restricted log likelihood, plus twice the number of parameters.</param>
internal sealed record RankedModel(VarianceCandidate Candidate, double Aic, int ParameterCount);

internal sealed record UnfittedModel(VarianceCandidate Candidate, HetTestException Error);

/// <summary>The candidates for one design's variance, each fitted by REML to the same rows and the same mean.</summary>
internal sealed class VarianceRanking
{
    // Closer than this, two fits with as many parameters are one model written in two ways.
    private const double SameAic = 1e-6;

    private readonly Design design;
    private readonly List<RankedModel> fitted = [];
    private readonly List<UnfittedModel> unfitted = [];

    /// <param name="candidates">Of those that turn out to be the same model, the first is kept.</param>
    /// <param name="standIn">The function to try where Power cannot be, for a value of zero or below.</param>
    public VarianceRanking(
        Design design, IEnumerable<VarianceCandidate> candidates, VarianceFunction? standIn, Workload workload)
    {
        this.design = design;
        foreach (VarianceCandidate candidate in candidates)
        {
            HetTestException? error = TryAdd(candidate, workload);
            if (error?.Id == ErrorId.NonPositiveVariancePredictor && standIn is not null)
            {
                TryAdd(candidate with { Function = standIn }, workload);
            }
        }
        Models = [.. fitted.OrderBy(model => model.Aic)];
    }

    /// <summary>Best first.</summary>
    public IReadOnlyList<RankedModel> Models { get; }

    public IReadOnlyList<UnfittedModel> Unfitted => unfitted;

    public double DifferenceOf(RankedModel model) => model.Aic - Models[0].Aic;

    private HetTestException? TryAdd(VarianceCandidate candidate, Workload workload)
    {
        workload.ThrowIfCancelled();
        try
        {
            RankedModel model = Fit(candidate, workload);
            if (!fitted.Exists(other => IsSame(model, other))) fitted.Add(model);
            return null;
        }
        catch (HetTestException error) when (!candidate.IsConstant)
        {
            unfitted.Add(new(candidate, error));
            return error;
        }
    }

    private RankedModel Fit(VarianceCandidate candidate, Workload workload)
    {
        WeightedRegression fit = LikelihoodEstimate.Of(candidate.ApplyTo(design), Estimator.Reml, workload).Regression;
        int parameterCount = fit.Design.K + fit.Design.P + 1;
        return new(candidate, 2 * (parameterCount - fit.LogLikelihood(isRestricted: true)), parameterCount);
    }

    private static bool IsSame(RankedModel one, RankedModel other) =>
        one.ParameterCount == other.ParameterCount && Math.Abs(one.Aic - other.Aic) < SameAic;
}
