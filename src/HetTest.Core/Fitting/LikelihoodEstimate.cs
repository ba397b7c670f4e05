using HetTest.Core.Modelling;
using HetTest.Core.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace HetTest.Core.Fitting;

/// <summary>The mean and the variance of a response, fitted together by maximum likelihood or REML.</summary>
internal sealed class LikelihoodEstimate
{
    private readonly Design design;
    private readonly ColumnBasis mean;
    private readonly bool isReml;

    // The variance predictors, combined; the common scale is left out.
    private readonly double[] shape;

    private LikelihoodEstimate(Design design, ColumnBasis mean, bool isReml, Workload workload)
    {
        this.design = design;
        this.mean = mean;
        this.isReml = isReml;
        shape = FitShape(workload);
        double[] roots = Array.ConvertAll(shape, rho => Math.Exp(-design.Function.LogVariance(rho) / 2));
        Regression = new(design, mean, roots);
        Sigma = Vectors.Norm(Regression.Residuals) / Math.Sqrt(isReml ? design.N - design.K : design.N);
    }

    public WeightedRegression Regression { get; }

    /// <summary>The standard deviation of the regression's weighted errors.</summary>
    public double Sigma { get; }

    public static LikelihoodEstimate Of(Design design, Estimator estimator, Workload workload)
    {
        ColumnBasis mean = ColumnBasis.SparseMean(design);
        LikelihoodEstimate Fit(Design model) => new(model, mean, estimator == Estimator.Reml, workload);
        return design.UsesFittedValues ? FittedValueIteration.Settle(design, Fit) : Fit(design);
    }

    /// <summary>γ has covariance 2 (J′J)⁻¹, with J = diag(H′/H) W; for REML, M∘M stands between J′ and J.</summary>
    public (FittedVariance Variance, CovarianceSlopes? Slopes) Describe(bool needsSlopes, Workload workload)
    {
        VarianceFunction function = design.Function;
        double logScale = 2 * (Math.Log(Sigma) + Math.Log(Regression.Unit));
        double[] rho = Array.ConvertAll(shape, value => function.Scaled(value, logScale));

        ColumnBasis jacobian = design.Variance == design.Mean ? mean : ColumnBasis.SparseVariance(design);
        if (function.IsLinear) jacobian = jacobian.Scaled(Array.ConvertAll(rho, function.Slope));
        double[][] j = jacobian.Basis.Columns;
        Matrix<double> root = isReml
            ? RemlInformation.InverseRoot(Regression.Basis, jacobian.Basis, workload)
            : Matrix<double>.Build.DenseIdentity(j.Length);
        double[][] factor = RowMatrix.Scaled(root.ToRowArrays(), Math.Sqrt(2));

        Estimates gamma = new(
            [.. design.VarianceColumns.Select(column => column.Name)],
            design.Variance.Coefficients(design.Variance.Project(rho)),
            RowMatrix.Multiply(jacobian.Map(), factor),
            Vectors.Filled(j.Length, double.PositiveInfinity));
        IEnumerable<PairMoments> moments = PairMoments.Of(Regression.Basis.Columns, j, design.N, workload);
        return (new(function, design.UsesFittedValues, gamma), needsSlopes ? new([.. moments], factor) : null);
    }

    private double[] FitShape(Workload workload)
    {
        design.RequireRows(design.K + design.P + 1, "a fit of this variance model");
        MaximumCheck.RequireSharedVariances(design);
        LikelihoodFitter fitter = new(design.Mean, design.Variance, design.Shape, workload);
        Objective objective = isReml ? Objective.Reml(design.N, design.K) : Objective.Profile(design.N);
        return fitter.TryFit(objective, design.LeastSquares.Response, design.LeastSquares.Residuals)
            ? design.Shape.Predict(fitter.Point)
            : throw MaximumCheck.Failure(design, fitter.HeaviestRow);
    }
}

/// <summary>What the residuals can tell about the variance coefficients.</summary>
internal static class RemlInformation
{
    private const double LeastInformation = 1e-12;

    /// <summary>A matrix F with F F′ = (W′(M∘M)W)⁻¹, for M = I − H and H = V V′.</summary>
    public static Matrix<double> InverseRoot(Basis v, Basis w, Workload workload)
    {
        // M∘M = I − 2 diag(h) + H∘H.
        Matrix<double> information = Matrix<double>.Build.DenseIdentity(w.Rank);
        double[] squaredForm = HatProducts.SquaredForm(v, w, workload);
        double[] leverage = v.Leverage();
        double[] scaled = new double[v.Rows];
        for (int a = 0; a < w.Rank; a++)
        {
            Vectors.Multiply(scaled, w.Columns[a], leverage);
            for (int b = 0; b <= a; b++)
            {
                information[a, b] += squaredForm[Cholesky.Index(a, b)] - 2 * Vectors.Dot(scaled, w.Columns[b]);
                information[b, a] = information[a, b];
            }
        }

        var spectrum = information.Evd(Symmetricity.Symmetric);
        if (spectrum.D.Diagonal().Minimum() > LeastInformation)
        {
            return spectrum.EigenVectors.MapIndexed((_, a, value) => value / Math.Sqrt(spectrum.D[a, a]));
        }
        throw new HetTestException(
            ErrorId.UndefinedStatistic,
            "The residuals say nothing about some variance term, as when a category has only one row. " +
            "Merge or remove that category, or use fewer variance predictors.");
    }
}

/// <summary>
/// Finds the fit whose variance predictor is its own fitted values: it holds them, fits, renews them, and repeats.
/// </summary>
internal static class FittedValueIteration
{
    private const int MostRounds = 200;
    private const int MostRoundsBelowZero = 12;

    // As a share of the range of the fitted values.
    private const double Settled = 1e-10;

    public static LikelihoodEstimate Settle(Design design, Func<Design, LikelihoodEstimate> fit)
    {
        bool needsPositive = design.Function.Kind == VarianceKind.Power;
        double[] held = Start(design, needsPositive);
        double[] lastMove = new double[design.N];
        double stride = 1;
        int roundsBelowZero = 0;
        for (int round = 0; round < MostRounds; round++)
        {
            LikelihoodEstimate estimate = fit(design.WithFittedValues(held));
            double[] fitted = estimate.Regression.FittedValues();
            if (needsPositive && fitted.Min() <= 0)
            {
                roundsBelowZero++;
                if (roundsBelowZero > MostRoundsBelowZero) throw NotPositive(design, fitted);
                held = [.. fitted.Zip(held, (value, last) => value > 0 ? value : last / 2)];
                continue;
            }

            double[] move = [.. fitted.Zip(held, (value, last) => value - last)];
            if (IsSettled(held, move)) return estimate;

            // Full strides can swing between two fits for ever.
            bool swings = Vectors.Dot(move, lastMove) < -0.5 * Vectors.Dot(lastMove, lastMove);
            if (swings) stride /= 2;
            Vectors.AddScaled(held, stride, move);
            lastMove = move;
        }
        throw new HetTestException(
            ErrorId.NoMaximum,
            "The fitted values and the variances that depend on them do not settle. " +
            "Name a column with -VariancePredictor in place of -FittedValues, or try another -VarianceFunction.");
    }

    /// <summary>
    /// The fitted values of least squares. The noisy rows can push those of the quiet ones below zero, although the
    /// weighted fit will not, so these start just under the least positive one.
    /// </summary>
    private static double[] Start(Design design, bool needsPositive)
    {
        double[] fitted = design.FittedValues();
        Vectors.Scale(fitted, design.LeastSquares.Unit);
        if (!needsPositive || fitted.Min() > 0) return fitted;
        double[] positive = Array.FindAll(fitted, value => value > 0);
        if (positive.Length < 2) throw NotPositive(design, fitted);
        double floor = positive.Min() / 2;
        return Array.ConvertAll(fitted, value => Math.Max(value, floor));
    }

    private static bool IsSettled(double[] held, double[] move)
    {
        (double least, double most) = Vectors.Range(held);
        return Vectors.MaxAbs(move) <= Settled * (most - least) + Basis.Rounding * Vectors.MaxAbs(held);
    }

    private static HetTestException NotPositive(Design design, double[] fitted) => new(
        ErrorId.NonPositiveVariancePredictor,
        "The Power variance function needs positive fitted values, but that of row " +
        $"{design.Frame.SourceRow(Array.IndexOf(fitted, fitted.Min()))} stays at or below zero. " +
        "Use -VarianceFunction Exponential, or name a column with -VariancePredictor in place of -FittedValues.");
}
