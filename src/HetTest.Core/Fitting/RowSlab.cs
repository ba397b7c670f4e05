using System.Runtime.CompilerServices;
using HetTest.Core.Modelling;
using HetTest.Core.Numerics;

namespace HetTest.Core.Fitting;

/// <summary>
/// One thread's share of <see cref="QrEvaluator"/>'s two passes over the rows. It goes a chunk at a time, so its memory
/// does not grow with n, and factors by modified Gram-Schmidt, whose accuracy does not depend on where the heavy rows stand.
/// </summary>
internal sealed class RowSlab
{
    private readonly double[][] x;
    private readonly VarianceModel model;
    private readonly Workload workload;
    private readonly int from, to, k, p, chunk;

    // Each column of the block holds a chunk of the weighted [X y], and below it the triangle of the earlier chunks.
    private readonly double[][] block, jacobian;
    private readonly double[] rho, factors, first, second, product;

    public RowSlab(double[][] x, VarianceModel model, int from, int to, Workload workload)
    {
        (this.x, this.model, this.from, this.to, this.workload) = (x, model, from, to, workload);
        (k, p) = (x.Length, model.Columns.Length);
        chunk = Math.Min(to - from, Math.Max(512, 2 * k));
        (block, jacobian) = (Vectors.Columns(k + 1, chunk + k + 1), Vectors.Columns(p, chunk));
        (rho, factors, first, second, product) = (new double[chunk], new double[chunk], new double[chunk], new double[chunk], new double[chunk]);
        (Triangle, CrossTerms, Score, Sums) = (Vectors.Columns(k + 1, k + 1), Vectors.Columns(p, k), new double[p], new(p));
    }

    /// <summary>The columns of R, in the QR decomposition of the weighted [X y].</summary>
    public double[][] Triangle { get; }

    public LogVariances LogVariances { get; private set; }

    /// <summary>The gradient, the metric, and the terms of the Hessian that are sums over rows.</summary>
    public Quadratic Sums { get; }

    /// <summary>J′u.</summary>
    public double[] Score { get; }

    /// <summary>U′(r∘J), for the orthonormal columns U of the weighted X.</summary>
    public double[][] CrossTerms { get; }

    private bool IsOneChunk => chunk == model.Rows;

    /// <summary>The first pass: finds <see cref="Triangle"/> and <see cref="LogVariances"/>.</summary>
    [MethodImpl(Simd.Hot)]
    public void Factor(double[] y, double[] point)
    {
        (double sum, double lowest, double highest, int heaviest) = (0, double.PositiveInfinity, double.NegativeInfinity, from);
        foreach (double[] column in Triangle) column.AsSpan().Clear();
        for (int start = from; start < to; start += chunk)
        {
            int rows = Load(y, point, start);
            for (int i = 0; i < rows; i++)
            {
                double eta = first[i];
                sum += eta;
                if (eta < lowest) (lowest, heaviest) = (eta, start + i);
                if (eta > highest) highest = eta;
            }
            Absorb(rows, start == from ? rows : rows + k + 1);
        }
        LogVariances = new(sum, lowest, highest, heaviest);
    }

    /// <summary>Takes in another slab's first pass.</summary>
    public void MergeFactor(RowSlab other)
    {
        for (int j = 0; j <= k; j++) other.Triangle[j].CopyTo(block[j], 0);
        Absorb(k + 1, 2 * (k + 1));
        (LogVariances mine, LogVariances theirs) = (LogVariances, other.LogVariances);
        LogVariances = (theirs.Lowest < mine.Lowest ? theirs : mine) with { Sum = mine.Sum + theirs.Sum, Highest = Math.Max(mine.Highest, theirs.Highest) };
    }

    /// <summary>The second pass, given the triangle of all the rows. The terms are those of <see cref="Objective"/>.</summary>
    [MethodImpl(Simd.Hot)]
    public void Differentiate(Objective objective, double[] y, double[] point, double[][] whole, double c, bool wantsExactHessian)
    {
        Sums.Gradient.AsSpan().Clear();
        Sums.Hessian.AsSpan().Clear();
        Sums.Metric.AsSpan().Clear();
        Score.AsSpan().Clear();
        foreach (double[] column in CrossTerms) column.AsSpan().Clear();
        bool isExact = wantsExactHessian && objective.Restricted && IsOneChunk && k * k * p <= 100_000;

        // After a single chunk, the block already holds the orthonormal columns and the residuals.
        for (int start = from; start < to; start += chunk) Accumulate(objective, c, start, IsOneChunk ? chunk : Reload(y, point, start, whole), isExact);
    }

    /// <summary>Takes in another slab's second pass.</summary>
    public void MergeDerivatives(RowSlab other)
    {
        Vectors.AddScaled(Sums.Gradient, 1, other.Sums.Gradient);
        Vectors.AddScaled(Sums.Hessian, 1, other.Sums.Hessian);
        Vectors.AddScaled(Sums.Metric, 1, other.Sums.Metric);
        Vectors.AddScaled(Score, 1, other.Score);
        for (int a = 0; a < p; a++) Vectors.AddScaled(CrossTerms[a], 1, other.CrossTerms[a]);
    }

    /// <summary>Puts a chunk of the weighted [X y] in the block, and its log variances in <see cref="first"/>.</summary>
    [MethodImpl(Simd.Hot)]
    private int Load(double[] y, double[] point, int start)
    {
        workload.ThrowIfCancelled();
        int rows = Math.Min(chunk, to - start);
        model.Predict(point, start, rho.AsSpan(0, rows));
        for (int i = 0; i < rows; i++)
        {
            first[i] = model.Function.LogVariance(rho[i]);
            factors[i] = Math.Exp(-first[i] / 2);
        }
        for (int j = 0; j <= k; j++) Vectors.Multiply(block[j].AsSpan(0, rows), factors, (j < k ? x[j] : y).AsSpan(start));
        return rows;
    }

    /// <summary>Updates the triangle with the rows in the block.</summary>
    [MethodImpl(Simd.Hot)]
    private void Absorb(int rows, int length)
    {
        for (int j = 0; j <= k; j++) Triangle[j].CopyTo(block[j], rows);
        for (int j = 0; j <= k; j++)
        {
            Span<double> column = block[j].AsSpan(0, length);
            for (int i = 0; i < j; i++) Vectors.AddScaled(column, -(Triangle[j][i] = Vectors.Dot(column, block[i])), block[i]);
            double norm = Triangle[j][j] = Vectors.Norm(column);
            if (j < k) Vectors.Scale(column, norm > 0 ? 1 / norm : 0);
        }
    }

    /// <summary>Turns a chunk of the weighted [X y] into its orthonormal columns and residuals.</summary>
    [MethodImpl(Simd.Hot)]
    private int Reload(double[] y, double[] point, int start, double[][] whole)
    {
        int rows = Load(y, point, start);
        for (int j = 0; j <= k; j++)
        {
            Span<double> column = block[j].AsSpan(0, rows);
            for (int i = 0; i < j; i++) Vectors.AddScaled(column, -whole[j][i], block[i]);
            if (j < k) Vectors.Scale(column, 1 / whole[j][j]);
        }
        return rows;
    }

    [MethodImpl(Simd.Hot)]
    private void Accumulate(Objective objective, double c, int start, int rows, bool isExact)
    {
        VarianceFunction function = model.Function;
        double[] residual = block[k];
        Span<double> term = product.AsSpan(0, rows);
        term.Clear();
        for (int j = 0; objective.Restricted && j < k; j++) Vectors.AddSquares(term, block[j]);
        (double total, double curvature) = (objective.Total, function.Curvature);
        for (int i = 0; i < rows; i++)
        {
            double h = term[i], t = c * residual[i] * residual[i] + h;
            first[i] = total - t;
            second[i] = t + curvature * (total - t) - (isExact ? 0 : h * h);
            factors[i] = function.Slope(rho[i]);
        }

        for (int a = 0; a < p; a++)
        {
            Span<double> column = jacobian[a].AsSpan(0, rows);
            Vectors.Multiply(column, factors, model.Columns[a].AsSpan(start));
            Sums.Gradient[a] += Vectors.Dot(column, first);
            Vectors.Multiply(term, column, residual);
            Score[a] += c * Vectors.Dot(term, residual);
            for (int j = 0; j < k; j++) CrossTerms[a][j] += Vectors.Dot(term, block[j]);
            Vectors.Multiply(term, column, second);
            for (int b = 0; b <= a; b++)
            {
                Sums.Hessian[Cholesky.Index(a, b)] += Vectors.Dot(term, jacobian[b]);
                if (function.IsLinear) Sums.Metric[Cholesky.Index(a, b)] += Vectors.Dot(column, jacobian[b]);
            }
        }
        if (isExact) HatProducts.AddSquaredForm(block.AsSpan(0, k), jacobian, -1, Sums.Hessian, term, workload);
    }
}

/// <param name="HeaviestRow">The row with the lowest.</param>
internal readonly record struct LogVariances(double Sum, double Lowest, double Highest, int HeaviestRow)
{
    public double Spread => Highest - Lowest;
}
