using HetTest.Core.Analyses;
using HetTest.Core.Modelling;
using MathNet.Numerics.LinearAlgebra;

namespace HetTest.Core.Tests;

/// <summary>The textbook formulas of a weighted likelihood fit, with n by n matrices, at a fit's estimates.</summary>
internal sealed class DenseFit
{
    private readonly Design design;
    private readonly bool isReml;
    private readonly Vector<double> y;
    private readonly Vector<double> gamma;
    private readonly Vector<double> residuals;
    private readonly Matrix<double> jacobian;
    private readonly Matrix<double> annihilator;

    public DenseFit(Design design, FitOutcome fit, bool isReml)
    {
        this.design = design;
        this.isReml = isReml;
        X = Matrix<double>.Build.DenseOfColumnArrays(design.MeanColumns.Select(column => column.Values()));
        Z = Matrix<double>.Build.DenseOfColumnArrays(design.VarianceColumns.Select(column => column.Values()));
        y = AsVector(design.Frame.Numbers(design.Formula.Response!));
        gamma = AsVector(fit.Model.Variance!.Coefficients.Values);
        Deviations = DeviationsAt(gamma);
        residuals = (y - X * AsVector(fit.Model.Mean.Values)).PointwiseDivide(Deviations);
        MeanCovariance = CovarianceAt(gamma);

        jacobian = Matrix<double>.Build.DiagonalOfDiagonalVector((Z * gamma).Map(design.Function.Slope)) * Z;
        annihilator = Matrix<double>.Build.DenseIdentity(design.N);
        if (isReml) annihilator -= WeightedAt(gamma) * MeanCovariance * WeightedAt(gamma).Transpose();
        VarianceCovariance = 2 * (jacobian.Transpose() * annihilator.PointwisePower(2) * jacobian).Inverse();
    }

    public Matrix<double> X { get; }

    public Matrix<double> Z { get; }

    public Vector<double> Deviations { get; }

    public Matrix<double> MeanCovariance { get; }

    public Matrix<double> VarianceCovariance { get; }

    public double MeanScore() => (residuals * WeightedAt(gamma).NormalizeColumns(2)).InfinityNorm();

    public double VarianceScore() =>
        ((residuals.PointwisePower(2) - annihilator.Diagonal()) * jacobian.NormalizeColumns(2)).InfinityNorm();

    public double LogLikelihood()
    {
        int count = isReml ? design.N - design.K : design.N;
        double deviance = count * Math.Log(2 * Math.PI) + 2 * Deviations.PointwiseLog().Sum() + residuals * residuals;
        if (isReml) deviance -= MeanCovariance.Cholesky().DeterminantLn;
        return -deviance / 2;
    }

    public double RSquared()
    {
        Vector<double> weights = Deviations.PointwisePower(-2);
        Vector<double> centred = y - weights * y / weights.Sum();
        return 1 - residuals * residuals / (weights * centred.PointwisePower(2));
    }

    /// <summary>2v²/(g′Ag) by central differences, for v = x′Vx, plus σ²(z)/weight if z is given.</summary>
    public double Degrees(double[] x, double[]? z = null, double weight = 1)
    {
        double Variance(Vector<double> at) => AsVector(x) * CovarianceAt(at) * AsVector(x)
            + (z is null ? 0 : Math.Exp(design.Function.LogVariance(AsVector(z) * at)) / weight);

        // Along the columns of a root of A, g′Ag is a sum of squares.
        const double Step = 1e-3;
        double Slope(Vector<double> axis) => (Variance(gamma + Step * axis) - Variance(gamma - Step * axis)) / Step / 2;
        double spread = VarianceCovariance.Cholesky().Factor.EnumerateColumns().Sum(axis => Math.Pow(Slope(axis), 2));
        return 2 * Math.Pow(Variance(gamma), 2) / spread;
    }

    private static Vector<double> AsVector(double[] values) => Vector<double>.Build.DenseOfArray(values);

    private Vector<double> DeviationsAt(Vector<double> at) =>
        (Z * at).MapIndexed((row, rho) => Math.Exp(design.Function.LogVariance(rho) / 2) / design.RootWeights![row]);

    private Matrix<double> WeightedAt(Vector<double> at) =>
        Matrix<double>.Build.DiagonalOfDiagonalVector(1 / DeviationsAt(at)) * X;

    private Matrix<double> CovarianceAt(Vector<double> at)
    {
        Matrix<double> root = WeightedAt(at).QR().R.Inverse();
        return root.TransposeAndMultiply(root);
    }
}
