using System.Runtime.CompilerServices;
using HetTest.Core.Modelling;
using HetTest.Core.Numerics;

namespace HetTest.Core.Fitting.Evaluators;

/// <summary>
/// One thread's share of <see cref="QrEvaluator"/>'s two passes over the rows. It goes a chunk at a time, so its memory
/// does not grow with n. It factors by modified Gram-Schmidt, which is accurate wherever the heavy rows stand.
/// </summary>
internal sealed class RowSlab
{
    private const int UsualChunk = 512;

    private readonly double[][] x;
    private readonly VarianceModel model;
    private readonly Workload workload;
    private readonly int from;
    private readonly int to;
    private readonly int k;
    private readonly int chunk;

    // Each column holds a chunk of the weighted [X y], and below it the triangle of the earlier chunks.
    private readonly double[][] block;

    // One entry for each row of a chunk.
    private readonly double[][] jacobian;
    private readonly double[] rho;
    private readonly double[] factors;
    private readonly double[] forGradient;
    private readonly double[] forHessian;
    private readonly double[] scratch;

    public RowSlab(double[][] x, VarianceModel model, int from, int to, Workload workload)
    {
        this.x = x;
        this.model = model;
        this.from = from;
        this.to = to;
        this.workload = workload;
        k = x.Length;
        chunk = Math.Min(to - from, Math.Max(UsualChunk, 2 * k));
        block = Vectors.Columns(k + 1, chunk + k + 1);
        jacobian = Vectors.Columns(model.Columns.Length, chunk);
        rho = new double[chunk];
        factors = new double[chunk];
        forGradient = new double[chunk];
        forHessian = new double[chunk];
        scratch = new double[chunk];
        Triangle = Vectors.Columns(k + 1, k + 1);
        Sums = new(k, model.Columns.Length);
    }

    /// <summary>The columns of R, in the QR decomposition of the weighted [X y].</summary>
    public double[][] Triangle { get; }

    public LogVariances LogVariances { get; private set; }

    public DerivativeSums Sums { get; }

    public bool IsOneChunk => chunk == model.Rows;

    /// <summary>The first pass: finds <see cref="Triangle"/> and <see cref="LogVariances"/>.</summary>
    [MethodImpl(Simd.Hot)]
    public void Factor(double[] y, double[] point)
    {
        LogVariances = LogVariances.None;
        foreach (double[] column in Triangle) column.AsSpan().Clear();
        for (int start = from; start < to; start += chunk)
        {
            int rows = Math.Min(chunk, to - start);
            ReadOnlySpan<double> logVariances = Load(y, point, start, rows);
            LogVariances = LogVariances.With(logVariances, start);
            Absorb(rows, hasTriangle: start > from);
        }
    }

    /// <summary>Takes in another slab's first pass.</summary>
    public void MergeFactor(RowSlab other)
    {
        for (int j = 0; j <= k; j++) other.Triangle[j].CopyTo(block[j], 0);
        Absorb(k + 1, hasTriangle: true);
        LogVariances = LogVariances.With(other.LogVariances);
    }

    /// <summary>The second pass: finds <see cref="Sums"/>, given the triangle of all the rows.</summary>
    [MethodImpl(Simd.Hot)]
    public void Differentiate(DerivativeTerms terms, double[] y, double[] point, double[][] wholeTriangle)
    {
        Sums.Clear();
        for (int start = from; start < to; start += chunk)
        {
            // After a single chunk, the block still holds the orthonormal columns and the residuals.
            int rows = Math.Min(chunk, to - start);
            if (!IsOneChunk)
            {
                Load(y, point, start, rows);
                Orthonormalize(rows, wholeTriangle);
            }
            Accumulate(terms, start, rows);
        }
    }

    /// <summary>Puts a chunk of the weighted [X y] in the block, and returns its log variances.</summary>
    [MethodImpl(Simd.Hot)]
    private ReadOnlySpan<double> Load(double[] y, double[] point, int start, int rows)
    {
        workload.ThrowIfCancelled();
        model.Predict(point, start, rho.AsSpan(0, rows));
        Span<double> logVariances = scratch.AsSpan(0, rows);
        for (int i = 0; i < rows; i++)
        {
            logVariances[i] = model.Function.LogVariance(rho[i]);
            factors[i] = Math.Exp(-logVariances[i] / 2);
        }
        for (int j = 0; j < k; j++) Vectors.Multiply(block[j].AsSpan(0, rows), factors, x[j].AsSpan(start));
        Vectors.Multiply(block[k].AsSpan(0, rows), factors, y.AsSpan(start));
        return logVariances;
    }

    /// <summary>Updates the triangle with the rows in the block.</summary>
    [MethodImpl(Simd.Hot)]
    private void Absorb(int rows, bool hasTriangle)
    {
        int length = hasTriangle ? rows + k + 1 : rows;
        for (int j = 0; j <= k; j++) Triangle[j].CopyTo(block[j], rows);
        for (int j = 0; j <= k; j++)
        {
            Span<double> column = block[j].AsSpan(0, length);
            double[] coordinates = Triangle[j];
            for (int i = 0; i < j; i++)
            {
                coordinates[i] = Vectors.Dot(column, block[i]);
                Vectors.AddScaled(column, -coordinates[i], block[i]);
            }
            double norm = Vectors.Norm(column);
            coordinates[j] = norm;
            if (j < k) Vectors.Scale(column, norm > 0 ? 1 / norm : 0);
        }
    }

    /// <summary>Turns the block into its rows of the orthonormal columns and of the residuals.</summary>
    [MethodImpl(Simd.Hot)]
    private void Orthonormalize(int rows, double[][] wholeTriangle)
    {
        for (int j = 0; j <= k; j++)
        {
            Span<double> column = block[j].AsSpan(0, rows);
            for (int i = 0; i < j; i++) Vectors.AddScaled(column, -wholeTriangle[j][i], block[i]);
            if (j < k) Vectors.Scale(column, 1 / wholeTriangle[j][j]);
        }
    }

    [MethodImpl(Simd.Hot)]
    private void Accumulate(DerivativeTerms terms, int start, int rows)
    {
        VarianceFunction function = model.Function;
        double[] residuals = block[k];
        Span<double> leverage = scratch.AsSpan(0, rows);
        leverage.Clear();
        if (terms.Objective.Restricted)
        {
            for (int j = 0; j < k; j++) Vectors.AddSquares(leverage, block[j]);
        }
        terms.Weigh(leverage, residuals, forGradient, forHessian);
        for (int i = 0; i < rows; i++) factors[i] = function.Slope(rho[i]);

        Span<double> product = scratch.AsSpan(0, rows);
        for (int a = 0; a < jacobian.Length; a++)
        {
            Span<double> column = jacobian[a].AsSpan(0, rows);
            Vectors.Multiply(column, factors, model.Columns[a].AsSpan(start));
            Sums.Gradient[a] += Vectors.Dot(column, forGradient);

            Vectors.Multiply(product, column, residuals);
            Sums.Score[a] += terms.Precision * Vectors.Dot(product, residuals);
            for (int j = 0; j < k; j++) Sums.CrossTerms[a][j] += Vectors.Dot(product, block[j]);

            Vectors.Multiply(product, column, forHessian);
            for (int b = 0; b <= a; b++)
            {
                Sums.Hessian[Cholesky.Index(a, b)] += Vectors.Dot(product, jacobian[b]);
                if (function.IsLinear) Sums.Metric[Cholesky.Index(a, b)] += Vectors.Dot(column, jacobian[b]);
            }
        }
        if (!terms.IsExact) return;
        HatProducts.AddSquaredForm(block.AsSpan(0, k), jacobian, -1, Sums.Hessian, product, workload);
    }
}
