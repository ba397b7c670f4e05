using System.Runtime.CompilerServices;
using HetTest.Core.Numerics;

namespace HetTest.Core.Regression;

/// <summary>
/// Evaluates an <see cref="Objective"/> for one response, accurately under any weights. It factors the weighted [X y]
/// by modified Gram-Schmidt, whose accuracy does not depend on where the heavy rows stand, a chunk of rows at a time,
/// so its memory does not grow with n.
/// </summary>
internal sealed class QrEvaluator
{
    // A Linear ρ this far below the largest has lost too many digits to cancellation.
    private const double SmallestRhoShare = 1e-11;
    private const double SmallestLogVariance = -300;

    private readonly double[][] x;
    private readonly VarianceModel model;
    private readonly Workload workload;
    private readonly int n, k, p, chunk;

    // Each column of the block holds a chunk of the weighted [X y], and below it the triangle of the earlier chunks.
    private readonly double[][] block, triangle, jacobian, crossTerms;
    private readonly double[] rho, root, first, second, product, score, coefficients;
    private double logVarianceSum, lowest, highest;

    public QrEvaluator(double[][] x, VarianceModel model, Workload workload)
    {
        (this.x, this.model, this.workload) = (x, model, workload);
        (n, k, p) = (model.Rows, x.Length, model.Columns.Length);
        chunk = Math.Min(n, Math.Max(512, 2 * k));
        block = Vectors.Columns(k + 1, chunk + k + 1);
        triangle = Vectors.Columns(k + 1, k + 1);
        jacobian = Vectors.Columns(p, chunk);
        crossTerms = Vectors.Columns(p, k);
        (rho, root, first, second, product) = (new double[chunk], new double[chunk], new double[chunk], new double[chunk], new double[chunk]);
        (score, coefficients) = (new double[p], new double[k]);
    }

    public double SumOfSquares => triangle[k][k] * triangle[k][k];

    /// <summary>The largest log variance less the smallest.</summary>
    public double Spread => highest - lowest;

    /// <summary>The row with the smallest variance.</summary>
    public int HeaviestRow { get; private set; }

    [MethodImpl(Simd.Hot)]
    public double Value(Objective objective, double[] y, double[] point)
    {
        (logVarianceSum, lowest, highest) = (0, double.PositiveInfinity, double.NegativeInfinity);
        foreach (double[] column in triangle) column.AsSpan().Clear();
        for (int start = 0; start < n; start += chunk)
        {
            int rows = Load(y, point, start);
            for (int i = 0; i < rows; i++)
            {
                double eta = first[i];
                logVarianceSum += eta;
                if (eta < lowest) (lowest, HeaviestRow) = (eta, start + i);
                if (eta > highest) highest = eta;
            }
            Factor(rows, start == 0 ? rows : rows + k + 1);
        }
        double logDeterminant = 0;
        for (int j = 0; objective.Restricted && j < k; j++) logDeterminant += 2 * Math.Log(triangle[j][j]);
        return objective.Value(SumOfSquares, logVarianceSum, logDeterminant);
    }

    /// <param name="wantsExactHessian">Granted where it is cheap; on many rows the approximation is as good.</param>
    [MethodImpl(Simd.Hot)]
    public void Evaluate(Objective objective, double[] y, double[] point, Quadratic result, bool wantsExactHessian = false)
    {
        result.Value = Value(objective, y, point);
        if (!double.IsFinite(result.Value)) return;
        result.HasVanished = HasVanished(y, objective.Power > 0 ? SumOfSquares / n : 1);

        result.Gradient.AsSpan().Clear();
        result.Hessian.AsSpan().Clear();
        if (model.Function.IsLinear) result.Metric.AsSpan().Clear();
        score.AsSpan().Clear();
        foreach (double[] column in crossTerms) column.AsSpan().Clear();
        bool isExact = wantsExactHessian && objective.Restricted && chunk == n && k * k * p <= 100_000;
        double c = objective.Power > 0 ? objective.Power / SumOfSquares : 1;
        for (int start = 0; start < n; start += chunk)
        {
            // After a single chunk, the block already holds the orthonormal columns and the residuals.
            int rows = chunk == n ? n : Reload(y, point, start);
            Accumulate(objective, c, start, rows, isExact, result);
        }
        for (int a = 0, cell = 0; a < p; a++)
        {
            for (int b = 0; b <= a; b++, cell++)
            {
                result.Hessian[cell] -= 2 * c * Vectors.Dot(crossTerms[a], crossTerms[b]);
                if (objective.Power > 0) result.Hessian[cell] -= score[a] * score[b] / objective.Power;
            }
        }
    }

    /// <summary>Puts a chunk of the weighted [X y] in the block, and its log variances in <see cref="first"/>.</summary>
    [MethodImpl(Simd.Hot)]
    private int Load(double[] y, double[] point, int start)
    {
        workload.ThrowIfCancelled();
        int rows = Math.Min(chunk, n - start);
        model.Predict(point, start, rho.AsSpan(0, rows));
        for (int i = 0; i < rows; i++)
        {
            first[i] = model.Function.LogVariance(rho[i]);
            root[i] = Math.Exp(-first[i] / 2);
        }
        for (int j = 0; j <= k; j++) Vectors.Multiply(block[j].AsSpan(0, rows), root, (j < k ? x[j] : y).AsSpan(start));
        return rows;
    }

    [MethodImpl(Simd.Hot)]
    private void Factor(int rows, int length)
    {
        for (int j = 0; j <= k; j++) triangle[j].CopyTo(block[j], rows);
        for (int j = 0; j <= k; j++)
        {
            Span<double> column = block[j].AsSpan(0, length);
            for (int i = 0; i < j; i++) Vectors.AddScaled(column, -(triangle[j][i] = Vectors.Dot(column, block[i])), block[i]);
            double norm = triangle[j][j] = Vectors.Norm(column);
            if (j < k) Vectors.Scale(column, norm > 0 ? 1 / norm : 0);
        }
    }

    /// <summary>Turns a chunk of the weighted [X y] into its orthonormal columns and residuals, by the finished triangle.</summary>
    private int Reload(double[] y, double[] point, int start)
    {
        int rows = Load(y, point, start);
        for (int j = 0; j <= k; j++)
        {
            Span<double> column = block[j].AsSpan(0, rows);
            for (int i = 0; i < j; i++) Vectors.AddScaled(column, -triangle[j][i], block[i]);
            if (j < k) Vectors.Scale(column, 1 / triangle[j][j]);
        }
        return rows;
    }

    [MethodImpl(Simd.Hot)]
    private void Accumulate(Objective objective, double c, int start, int rows, bool isExact, Quadratic result)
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
            root[i] = function.Slope(rho[i]);
        }

        for (int a = 0; a < p; a++)
        {
            Span<double> column = jacobian[a].AsSpan(0, rows);
            Vectors.Multiply(column, root, model.Columns[a].AsSpan(start));
            result.Gradient[a] += Vectors.Dot(column, first);
            Vectors.Multiply(term, column, residual);
            score[a] += c * Vectors.Dot(term, residual);
            for (int j = 0; j < k; j++) crossTerms[a][j] += Vectors.Dot(term, block[j]);
            Vectors.Multiply(term, column, second);
            for (int b = 0; b <= a; b++)
            {
                result.Hessian[Cholesky.Index(a, b)] += Vectors.Dot(term, jacobian[b]);
                if (function.IsLinear) result.Metric[Cholesky.Index(a, b)] += Vectors.Dot(column, jacobian[b]);
            }
        }
        if (isExact) HatProducts.AddSquaredForm(block.AsSpan(0, k), jacobian, -1, result.Hessian, term, workload);
    }

    /// <summary>Whether the heaviest row's standard deviation has sunk to the rounding in its own fitted value.</summary>
    private bool HasVanished(double[] y, double scale)
    {
        if (lowest < SmallestLogVariance) return true;
        if (model.Function.IsLinear && Math.Exp(-Spread / Math.Abs(model.Function.Exponent)) < SmallestRhoShare) return true;
        Array.Copy(triangle[k], coefficients, k);
        for (int j = k - 1; j >= 0; j--) Vectors.AddScaled(coefficients.AsSpan(0, j), -(coefficients[j] /= triangle[j][j]), triangle[j]);
        double noise = Basis.Rounding * (Math.Abs(y[HeaviestRow]) + Vectors.Norm(coefficients) / Math.Sqrt(n));
        return scale * Math.Exp(lowest) < noise * noise;
    }
}
