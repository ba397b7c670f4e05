using HetTest.Core.Fitting;
using HetTest.Core.Modelling;
using HetTest.Core.Modelling.Formulas;

namespace HetTest.Core.Analyses;

internal enum Estimator
{
    LeastSquares,
    MaximumLikelihood,
    Reml,
}

internal sealed record FitOptions(Estimator Estimator, Covariance Covariance, double ConfidenceLevel = 0.95);

/// <summary>The statistic and p-value are null where the standard error is zero.</summary>
internal sealed record CoefficientEstimate(string Term, double Estimate, double StandardError, double? Statistic, double? PValue, double Lower, double Upper);

/// <summary>One value per row used, in the user's units. A row with leverage 1 has NaN for its standardized residual.</summary>
internal sealed record RowEstimates(int[] SourceRows, double[] Fitted, double[] Residuals, double[] Standardized, double[] Leverage, double[] StandardDeviations);

internal sealed record FitOutcome(
    string Response, FitOptions Options, VarianceFunction? Function, CoefficientEstimate[] Coefficients, CoefficientEstimate[] VarianceCoefficients,
    double RSquared, double LogLikelihood, RowEstimates Observations, RowsUsed Rows, string? Note);
