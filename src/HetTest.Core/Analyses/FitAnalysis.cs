using HetTest.Core.Calibration;
using HetTest.Core.Fitting;
using HetTest.Core.Modelling;
using HetTest.Core.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace HetTest.Core.Analyses;

/// <summary>Estimates a design's coefficients with their standard errors: a weighted regression, after fitting the weights if asked.</summary>
internal sealed class FitAnalysis
{
    private readonly Design design;
    private readonly FitOptions options;

    // The regression with each row divided by its relative standard deviation, in the design's unit.
    private readonly double[] rho, roots, residuals, coordinates, leverage;
    private readonly Basis basis;
    private readonly double sigma;

    private FitAnalysis(Design design, FitOptions options, Workload workload)
    {
        (this.design, this.options) = (design, options);
        rho = FitsVariances ? FitShape(workload) : Vectors.Filled(design.N, design.Function.Origin);
        roots = Array.ConvertAll(rho, value => Math.Exp(-design.Function.LogVariance(value) / 2));
        basis = FitsVariances ? design.Mean.Scaled(roots) : design.Mean;
        residuals = new double[design.N];
        Vectors.Multiply(residuals, design.LeastSquares.Response, roots);
        coordinates = basis.Project(residuals);
        leverage = basis.Leverage();
        sigma = Vectors.Norm(residuals) / Math.Sqrt(options.Estimator == Estimator.MaximumLikelihood ? design.N : design.N - design.K);
    }

    private bool FitsVariances => options.Estimator != Estimator.LeastSquares;

    private double Unit => design.LeastSquares.Unit;

    public static GroupResults<FitOutcome>[] Run(ModelData data, VarianceFunction function, FitOptions options, Workload workload) =>
        Groups.Analyse<FitOutcome>(data, workload, (frame, findings, share) => findings.Add(Fit(new Design(frame, function, spareRows: 1), options, share)));

    public static FitOutcome Fit(Design design, FitOptions options, Workload workload)
    {
        FitAnalysis fit = new(design, options, workload);
        return new(design.LeastSquares.Name, options, fit.FitsVariances ? design.Function : null, fit.MeanCoefficients(),
            fit.FitsVariances ? fit.VarianceCoefficients(workload) : [], fit.RSquared(), fit.LogLikelihood(), fit.Observations(), RowsUsed.Of(design.Frame), Notice.Join(design.Notes));
    }

    /// <summary>The rows of the matrix of a linear map: each coefficient as a combination of the coordinates.</summary>
    private static double[][] RowsOf(Func<double[], double[]> map, int size) =>
        size == 0 ? [] : Matrix<double>.Build.DenseOfColumnArrays(Matrix<double>.Build.DenseIdentity(size).ToColumnArrays().Select(map)).ToRowArrays();

    private static double SafeNorm(double[] values) => Vectors.Rescale(values) * Vectors.Norm(values);

    private double[] FitShape(Workload workload)
    {
        design.RequireRows(design.K + design.P + 1, "a fit of this variance model");
        MaximumCheck.RequireSharedVariances(design);
        LikelihoodFitter fitter = new(design.Mean.Columns, design.Shape, workload);
        Objective objective = options.Estimator == Estimator.Reml ? Objective.Reml(design.N, design.K) : Objective.Profile(design.N);
        return fitter.TryFit(objective, design.LeastSquares.Response, design.LeastSquares.Residuals)
            ? design.Shape.Predict(fitter.Point)
            : throw MaximumCheck.Failure(design, fitter.HeaviestRow);
    }

    private CoefficientEstimate[] MeanCoefficients()
    {
        double[] Map(double[] c) => design.Mean.Coefficients(FitsVariances ? basis.Coefficients(c) : c);
        double[]? scales = options.Covariance == Covariance.Classical ? null : Sandwich.RowScales(options.Covariance, residuals, leverage, design);
        double StandardError(double[] row)
        {
            if (scales is null) return sigma * SafeNorm(row);
            double[] influence = basis.Combine(row);
            double size = SafeNorm(row);
            Vectors.Multiply(influence, influence, scales);

            // A coefficient that rests only on rows with no residual has nothing but rounding here.
            return SafeNorm(influence) is var error && error > size * Math.Min(design.Rounding, 1e-9 * sigma) ? error : 0;
        }
        return Tabulate(design.MeanColumns, Array.ConvertAll(Map(coordinates), value => value * Unit), Array.ConvertAll(RowsOf(Map, design.K), row => StandardError(row) * Unit),
            options.Estimator == Estimator.MaximumLikelihood ? double.PositiveInfinity : design.N - design.K);
    }

    /// <summary>γ has covariance 2 (J′J)⁻¹, with J = diag(H′/H) W; for REML, M∘M stands between J′ and J.</summary>
    private CoefficientEstimate[] VarianceCoefficients(Workload workload)
    {
        double[] full = Array.ConvertAll(rho, value => design.Function.Scaled(value, 2 * (Math.Log(sigma) + Math.Log(Unit))));
        Basis jacobian = design.Variance.Scaled(Array.ConvertAll(full, design.Function.Slope));
        Matrix<double> root = options.Estimator == Estimator.Reml
            ? RemlInformation.InverseRoot(basis.Columns, jacobian.Columns, design.N, workload)
            : Matrix<double>.Build.DenseIdentity(jacobian.Rank);
        double[][] rows = RowsOf(c => design.Variance.Coefficients(jacobian.Coefficients((root * Vector<double>.Build.Dense(c)).ToArray())), jacobian.Rank);
        return Tabulate(design.VarianceColumns, design.Variance.Coefficients(design.Variance.Project(full)), Array.ConvertAll(rows, row => Math.Sqrt(2) * SafeNorm(row)), double.PositiveInfinity);
    }

    private CoefficientEstimate[] Tabulate(IReadOnlyList<ModelColumn> columns, double[] estimates, double[] errors, double degrees)
    {
        if (!estimates.Concat(errors).All(double.IsFinite))
        {
            throw new HetTestException(ErrorId.UndefinedStatistic,
                "A coefficient or its standard error is too large to compute. Express the columns in more moderate units, or use another -Covariance.");
        }
        AbsoluteTDistribution student = new(degrees);
        double critical = student.HalfWidth(options.ConfidenceLevel);
        return [.. columns.Select((column, j) =>
        {
            double? statistic = errors[j] > 0 ? estimates[j] / errors[j] : null;
            return new CoefficientEstimate(column.Name, estimates[j], errors[j], statistic, statistic is { } t ? Calibrator.PValue(student, t) : null,
                estimates[j] - critical * errors[j], estimates[j] + critical * errors[j]);
        })];
    }

    /// <summary>As R's lm has it: weighted, and about zero if the model has no constant.</summary>
    private double RSquared()
    {
        double explained = Vectors.Norm(coordinates.AsSpan(design.HasIntercept ? 1 : 0));
        return explained * explained / (explained * explained + Vectors.Dot(residuals, residuals));
    }

    /// <summary>For REML, the restricted log likelihood.</summary>
    private double LogLikelihood()
    {
        double n = options.Estimator == Estimator.Reml ? design.N - design.K : design.N;
        double deviance = n * (Math.Log(2 * Math.PI * Vectors.Dot(residuals, residuals) / n) + 2 * Math.Log(Unit) + 1)
            - 2 * design.Weighted((double[])roots.Clone()).Sum(Math.Log);
        return -(deviance + (options.Estimator == Estimator.Reml ? basis.LogDeterminant + design.Mean.LogDeterminant : 0)) / 2;
    }

    private RowEstimates Observations()
    {
        int n = design.N;
        double[] fitted = design.Frame.Numbers(design.Frame.Data.Formula.Response!), raw = new double[n], standardized = new double[n], deviations = new double[n];
        for (int i = 0; i < n; i++)
        {
            double scale = Unit / (roots[i] * (design.RootWeights?[i] ?? 1));
            (raw[i], deviations[i]) = (residuals[i] * scale, sigma * scale);
            fitted[i] -= raw[i];
            standardized[i] = leverage[i] < MaximumCheck.LeverageOne ? residuals[i] / (sigma * Math.Sqrt(1 - leverage[i])) : double.NaN;
        }
        return new([.. Enumerable.Range(0, n).Select(design.Frame.SourceRow)], fitted, raw, standardized, leverage, deviations);
    }
}
