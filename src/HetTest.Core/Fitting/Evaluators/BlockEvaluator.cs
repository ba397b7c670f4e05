using System.Runtime.CompilerServices;
using HetTest.Core.Modelling;
using HetTest.Core.Numerics;
using HetTest.Core.Numerics.Blocks;

namespace HetTest.Core.Fitting.Evaluators;

/// <summary>
/// Evaluates a model with a large category. It sums over <see cref="BlockBasis"/> forms of X and W, where most pairs of
/// columns share no row, and then rotates the derivatives to the coordinates of the variance model.
/// </summary>
internal sealed class BlockEvaluator : Evaluator
{
    private readonly RowBlocks blocks;
    private readonly Workload workload;
    private readonly BlockBasis x;
    private readonly BlockBasis w;
    private readonly BlockBasis weightedX;
    private readonly Segment[] jacobian;
    private readonly Segment[] products;
    private readonly Rotation rotation;
    private readonly DerivativeSums sums;
    private readonly Quadratic unrotated;

    // One entry for each row, in the order of the blocks.
    private readonly double[] response;
    private readonly double[] rho;
    private readonly double[] roots;
    private readonly double[] residuals;
    private readonly double[] forGradient;
    private readonly double[] forHessian;
    private readonly double[] scratch;

    public BlockEvaluator(Basis mean, Basis variance, RowBlocks blocks, VarianceModel model, Workload workload)
        : base(model)
    {
        this.blocks = blocks;
        this.workload = workload;
        x = BlockBasis.Of(mean, blocks);
        w = variance == mean ? x : BlockBasis.Of(variance, blocks);
        weightedX = x.Blank();
        jacobian = w.Blank().Columns;
        products = w.Blank().Columns;
        rotation = new(w, blocks, model.Columns);
        sums = new(mean.Rank, variance.Rank);
        unrotated = new(variance.Rank);
        response = new double[model.Rows];
        rho = new double[model.Rows];
        roots = new double[model.Rows];
        residuals = new double[model.Rows];
        forGradient = new double[model.Rows];
        forHessian = new double[model.Rows];
        scratch = new double[model.Rows];
    }

    // Its cost is the cube of the shared columns.
    protected override bool AffordsExactHessian => x.LocalCount + w.LocalCount > x.Shared.Length + w.Shared.Length;

    [MethodImpl(Simd.Hot)]
    protected override Regression Regress(double[] y, double[] point)
    {
        workload.ThrowIfCancelled();
        Model.Predict(point, 0, scratch);
        blocks.Arrange(scratch, rho);
        for (int i = 0; i < scratch.Length; i++) scratch[i] = Model.Function.LogVariance(scratch[i]);
        LogVariances logVariances = LogVariances.None.With(scratch, 0);

        blocks.Arrange(scratch, roots);
        for (int i = 0; i < roots.Length; i++) roots[i] = Math.Exp(-roots[i] / 2);
        double logDeterminant = weightedX.SetScaled(x, roots);
        blocks.Arrange(y, response);
        Vectors.Multiply(residuals, response, roots);
        weightedX.Residualize(residuals);
        return new(logVariances, Vectors.Dot(residuals, residuals), logDeterminant);
    }

    [MethodImpl(Simd.Hot)]
    protected override double FittedNorm()
    {
        for (int i = 0; i < scratch.Length; i++) scratch[i] = response[i] - residuals[i] / roots[i];
        return Vectors.Norm(scratch);
    }

    [MethodImpl(Simd.Hot)]
    protected override void Differentiate(DerivativeTerms terms, double[] y, double[] point, Quadratic result)
    {
        scratch.AsSpan().Clear();
        if (terms.Objective.Restricted) weightedX.AddLeverage(scratch);
        terms.Weigh(scratch, residuals, forGradient, forHessian);
        for (int i = 0; i < scratch.Length; i++) scratch[i] = Model.Function.Slope(rho[i]);
        for (int a = 0; a < jacobian.Length; a++) jacobian[a].SetProduct(w.Columns[a], scratch);

        for (int a = 0; a < jacobian.Length; a++) SumColumn(terms, a);
        if (terms.IsExact) weightedX.AddSquaredForm(jacobian, -1, sums.Hessian, scratch, workload);
        sums.WriteTo(unrotated, terms);

        rotation.RotateVector(unrotated.Gradient, result.Gradient);
        rotation.RotateMatrix(unrotated.Hessian, result.Hessian);
        if (Model.Function.IsLinear) rotation.RotateMatrix(unrotated.Metric, result.Metric);
    }

    /// <summary>Sets the sums that belong to one column of the Jacobian.</summary>
    [MethodImpl(Simd.Hot)]
    private void SumColumn(DerivativeTerms terms, int a)
    {
        workload.ThrowIfCancelled();
        Segment column = jacobian[a];
        sums.Gradient[a] = column.Dot(forGradient);

        Segment product = products[a];
        product.SetProduct(column, residuals);
        sums.Score[a] = terms.Precision * product.Dot(residuals);
        for (int j = 0; j < x.Columns.Length; j++) sums.CrossTerms[a][j] = product.Dot(weightedX.Columns[j]);

        product.SetProduct(column, forHessian);
        for (int b = 0; b <= a; b++)
        {
            sums.Hessian[Cholesky.Index(a, b)] = product.Dot(jacobian[b]);
            if (Model.Function.IsLinear) sums.Metric[Cholesky.Index(a, b)] = column.Dot(jacobian[b]);
        }
    }
}
