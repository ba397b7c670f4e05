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
