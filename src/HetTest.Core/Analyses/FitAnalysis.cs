using System.Runtime.CompilerServices;
using HetTest.Core.Fitting;
using HetTest.Core.Fitting.Sandwiches;
using HetTest.Core.Modelling;
using HetTest.Core.Numerics;

namespace HetTest.Core.Analyses;

/// <summary>Estimates a design's coefficients and their covariance, after fitting the variances if asked.</summary>
internal sealed class FitAnalysis
{
    private readonly Design design;
    private readonly FitOptions options;
    private readonly Workload workload;
    private readonly LikelihoodEstimate? likelihood;
    private readonly WeightedRegression regression;
    private readonly Sandwich? sandwich;
    private readonly double sigma;

    private FitAnalysis(Design design, FitOptions options, Workload workload)
    {
        this.design = design;
        this.options = options;
        this.workload = workload;
        likelihood = options.FitsVariances ? LikelihoodEstimate.Of(design, options.Estimator, workload) : null;
        regression = likelihood?.Regression ?? WeightedRegression.LeastSquares(design, options.UsesSatterthwaite);
        sigma = likelihood?.Sigma ?? regression.ResidualDeviation;
        sandwich = Sandwich.Of(regression, options.Covariance, options.Lag, workload, findsDegrees: true);
    }

    public static GroupResults<FitOutcome>[] Run(
        ModelData data,
        VarianceFunction function,
        FitOptions options,
        Workload workload) =>
        Groups.Analyse<FitOutcome>(data, workload, (frame, results, share) =>
        {
            Design design = new(frame, function, spareRows: 1, workload: share);
            Lazy<InferenceChecks> checks = share.Ahead(aside => new InferenceChecks(design, options, aside));
            FitOutcome fit = WithChecks(Fit(design, options, share), checks.Value);
            if (VarianceCoefficientWarning.Find(design, options, checks.Value.Caveats) is { } doubt)
            {
                fit = fit with { Warnings = [.. fit.Warnings, doubt] };
            }
            foreach (Notice warning in fit.Warnings) results.Log.Warn(warning);
            results.Add(fit);
        });

    /// <summary>The fit alone, without a look at its caveats.</summary>
    public static FitOutcome Fit(Design design, FitOptions options, Workload workload)
    {
        if (options.UsesFittedValues) design = design.WithFittedValues();
        if (options.Estimator != Estimator.Robust) return new FitAnalysis(design, options, workload).Outcome();
        return RobustFitAnalysis.Outcome(new(design, workload), options, workload);
    }

    private static FitOutcome WithChecks(FitOutcome fit, InferenceChecks checks) => fit with
    {
        Warnings = [.. fit.Warnings, .. checks.Warnings],
        Notes = [.. checks.Notes, .. fit.Notes],
        Caveats = [.. checks.Caveats.Select(caveat => caveat.Code)],
        OutlierRows = checks.OutlierRows,
        VarianceChanges = checks.VarianceChanges,
    };

    private FitOutcome Outcome()
    {
        FittedModel model = Model();
        RestsOnOne? lone = sandwich?.RestsOnOne(regression.Terms, regression.Map, design.Frame);
        return new()
        {
            Model = model,
            Options = options,
            Response = design.LeastSquares.Name,
            Coefficients = CoefficientTable.Of(model.Mean, options.ConfidenceLevel),
            VarianceCoefficients = model.Variance is { } variance
                ? CoefficientTable.Of(variance.Coefficients, options.ConfidenceLevel)
                : [],
            RSquared = regression.RSquared(),
            LogLikelihood = regression.LogLikelihood(isRestricted: options.Estimator == Estimator.Reml),
            Observations = Observations(),
            Rows = RowsUsed.Of(design.Frame),
            Lag = sandwich?.Lag,
            ClusterCount = sandwich?.ClusterCount,
            Notes = options.FitsVariances ? design.Notes : design.MeanNotes,
            Warnings = lone is null ? [] : [lone],
        };
    }

    private FittedModel Model()
    {
        bool followsVariances = options.FitsVariances && options.UsesSatterthwaite;
        bool needsSlopes = followsVariances && sandwich is null;
        (FittedVariance Variance, CovarianceSlopes? Slopes)? fitted = likelihood?.Describe(needsSlopes, workload);
        CovarianceSlopes? slopes = fitted?.Slopes;
        double[][] factor = sandwich?.FactorOf(regression.Map, regression) ?? RowMatrix.Scaled(regression.Map, sigma);
        double[] degrees = slopes is null ? DegreesFromResiduals() : Array.ConvertAll(factor, slopes.Degrees);
        return new()
        {
            Specification = options.FitsVariances ? regression.Design.Specification : design.MeanSpecification,
            Mean = new(regression.Terms, regression.Coefficients(), factor, degrees),
            Variance = fitted?.Variance,
            ConstantDeviation = options.FitsVariances ? null : sigma * regression.Unit,
            MeanDegrees = degrees.DefaultIfEmpty(design.N - design.K).Min(),
            Slopes = slopes,
            ResidualDegrees = followsVariances ? null : design.N - design.K,
        };
    }

    private double[] DegreesFromResiduals()
    {
        if (sandwich is not null && options.UsesSatterthwaite)
        {
            return new SandwichDegrees(regression, workload).OfCoefficients(sandwich.KnownDegrees);
        }
        bool isNormal = options.Estimator == Estimator.MaximumLikelihood && !options.AllowsCorrelation;
        double degrees = sandwich?.Degrees ?? design.N - design.K;
        return Vectors.Filled(design.K, isNormal ? double.PositiveInfinity : degrees);
    }

    [MethodImpl(Simd.Hot)]
    private RowEstimates Observations()
    {
        double[] leverage = regression.Leverage;
        int[] sourceRows = new int[design.N];
        double[] residuals = new double[design.N];
        double[] standardized = new double[design.N];
        double[] deviations = new double[design.N];
        for (int row = 0; row < sourceRows.Length; row++)
        {
            sourceRows[row] = design.Frame.SourceRow(row);
            double residual = regression.Residuals[row];
            double scale = regression.ScaleOf(row);
            residuals[row] = residual * scale;
            deviations[row] = sigma * scale;
            standardized[row] = leverage[row] < Design.LeverageOne
                ? residual / (sigma * Math.Sqrt(1 - leverage[row]))
                : double.NaN;
        }
        return new(sourceRows, regression.FittedValues(), residuals, standardized, leverage, deviations);
    }
}
