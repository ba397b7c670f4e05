using HetTest.Core.Fitting;

namespace HetTest.Core.Analyses;

internal enum DegreesMethod
{
    Residual,
    Satterthwaite,
}

internal sealed record FitOptions(Estimator Estimator, Covariance Covariance, double ConfidenceLevel = 0.95)
{
    /// <summary>For NeweyWest; null to have it chosen.</summary>
    public int? Lag { get; init; }

    /// <summary>Makes the fitted values the one variance predictor, whatever the design's are.</summary>
    public bool UsesFittedValues { get; init; }

    /// <summary>Null for the default of the estimator and the covariance.</summary>
    public DegreesMethod? DegreesMethod { get; init; }

    public bool FitsVariances => Estimator != Estimator.LeastSquares;

    public bool IsClustered => Covariance is Covariance.CR1 or Covariance.CR2;

    /// <summary>Whether the standard errors hold when some errors are correlated.</summary>
    public bool AllowsCorrelation => IsClustered || Covariance == Covariance.NeweyWest;

    public bool UsesSatterthwaite => (Covariance, DegreesMethod) switch
    {
        (Covariance.CR2, _) => true,
        (Covariance.NeweyWest, _) => false,
        (Covariance.Classical, _) when Estimator == Estimator.Robust => false,
        (_, null) => Estimator == Estimator.Reml,
        _ => AsksForSatterthwaite,
    };

    public bool OverridesDegreesMethod => DegreesMethod is not null && UsesSatterthwaite != AsksForSatterthwaite;

    private bool AsksForSatterthwaite => DegreesMethod == Analyses.DegreesMethod.Satterthwaite;

    public static Covariance DefaultCovariance(Estimator estimator) =>
        estimator == Estimator.LeastSquares ? Covariance.HC3 : Covariance.Classical;
}
