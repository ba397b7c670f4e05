using HetTest.Core.Diagnostics;
using HetTest.Core.Fitting;
using HetTest.Core.Fitting.Robust;
using HetTest.Core.Fitting.Sandwiches;
using HetTest.Core.Modelling;
using HetTest.Core.Numerics;

namespace HetTest.Core.Analyses;

/// <summary>Gives a robust estimate its standard errors, and makes a fit like any other of it.</summary>
internal static class RobustFitAnalysis
{
    public static FitOutcome Outcome(RobustEstimate estimate, FitOptions options, Workload workload)
    {
        Design design = estimate.Design;
        WeightedRegression? regression = options.Covariance == Covariance.Classical ? null : estimate.Regression();
        Sandwich? sandwich = regression is null
            ? null
            : Sandwich.Of(regression, options.Covariance, options.Lag, workload, findsDegrees: true);
        double[] degrees = options.UsesSatterthwaite
            ? new SandwichDegrees(regression!, workload).OfCoefficients(sandwich!.KnownDegrees)
            : Vectors.Filled(design.K, sandwich?.Degrees ?? design.N - design.K);

        FittedModel model = new()
        {
            Specification = design.Specification,
            Mean = estimate.Mean(sandwich is null ? null : estimate.FactorOf(sandwich, regression!), degrees),
            Variance = estimate.Variance(),
            ConstantDeviation = null,
            MeanDegrees = degrees.DefaultIfEmpty(design.N - design.K).Min(),
            Slopes = null,
            ResidualDegrees = design.N - design.K,
        };
        RestsOnOne? lone = sandwich?.RestsOnOne(regression!.Terms, regression.Map, design.Frame);
        RowEstimates rows = Observations(estimate);
        int[] outliers = OutlierRule.Find(rows.Standardized, design.N - design.K - design.P);
        return new()
        {
            Model = model,
            Options = options,
            Response = design.LeastSquares.Name,
            Coefficients = CoefficientTable.Of(model.Mean, options.ConfidenceLevel),
            VarianceCoefficients = CoefficientTable.Of(model.Variance.Coefficients, options.ConfidenceLevel),
            RSquared = estimate.RSquared(),
            LogLikelihood = estimate.LogLikelihood(),
            Observations = rows,
            OutlierRows = Array.ConvertAll(outliers, design.Frame.SourceRow),
            Rows = RowsUsed.Of(design.Frame),
            Lag = sandwich?.Lag,
            ClusterCount = sandwich?.ClusterCount,
            Notes = design.Notes,
            Warnings = lone is null ? [] : [lone],
        };
    }

    private static RowEstimates Observations(RobustEstimate estimate)
    {
        Design design = estimate.Design;
        int[] sourceRows = [.. Enumerable.Range(0, design.N).Select(design.Frame.SourceRow)];
        double[] fitted = estimate.FittedValues();
        double[] residuals = design.Frame.Numbers(design.Formula.Response!);
        Vectors.AddScaled(residuals, -1, fitted);
        double[] studentized = new LeaveOneOut(estimate.Fit).Residuals;
        return new(sourceRows, fitted, residuals, studentized, estimate.Fit.Mean.Leverage, estimate.Deviations());
    }
}
