using System.Runtime.CompilerServices;
using HetTest.Core.Modelling;
using HetTest.Core.Numerics;

namespace HetTest.Core.Fitting.Evaluators;

/// <summary>Evaluates by QR of the dense weighted [X y]. Many rows are cut into slabs, for threads to share.</summary>
internal sealed class QrEvaluator : Evaluator
{
    // The slabs depend on n alone, so that the number of threads cannot change the rounding.
    private const int SlabRows = 50_000;
    private const int MostSlabs = 16;

    // The exact Hessian costs k²p operations for each row.
    private const int MostExactOperations = 100_000;

    private readonly Workload workload;
    private readonly RowSlab[] slabs;
    private readonly double[] coefficients;
    private readonly int k;

    public QrEvaluator(double[][] x, VarianceModel model, Workload workload)
        : base(model)
    {
        this.workload = workload;
        k = x.Length;
        coefficients = new double[k];
        slabs = new RowSlab[Math.Max(1, Math.Min(MostSlabs, model.Rows / SlabRows))];
        int Edge(int slab) => (int)((long)model.Rows * slab / slabs.Length);
        for (int i = 0; i < slabs.Length; i++) slabs[i] = new(x, model, Edge(i), Edge(i + 1), workload);
    }

    protected override bool AffordsExactHessian =>
        Whole.IsOneChunk && k * k * Model.Columns.Length <= MostExactOperations;

    /// <summary>The first slab, which takes in the results of the others.</summary>
    private RowSlab Whole => slabs[0];

    [MethodImpl(Simd.Hot)]
    protected override Regression Regress(double[] y, double[] point)
    {
        if (slabs.Length == 1) Whole.Factor(y, point);
        else FactorSideBySide(y, point);
        double[][] triangle = Whole.Triangle;
        double logDeterminant = 0;
        for (int j = 0; j < k; j++) logDeterminant += 2 * Math.Log(triangle[j][j]);
        return new(Whole.LogVariances, triangle[k][k] * triangle[k][k], logDeterminant);
    }

    /// <summary>X is orthonormal, so this is the norm of the coefficients.</summary>
    protected override double FittedNorm()
    {
        double[][] triangle = Whole.Triangle;
        Array.Copy(triangle[k], coefficients, k);
        for (int j = k - 1; j >= 0; j--)
        {
            coefficients[j] /= triangle[j][j];
            Vectors.AddScaled(coefficients.AsSpan(0, j), -coefficients[j], triangle[j]);
        }
        return Vectors.Norm(coefficients);
    }

    [MethodImpl(Simd.Hot)]
    protected override void Differentiate(DerivativeTerms terms, double[] y, double[] point, Quadratic result)
    {
        if (slabs.Length == 1) Whole.Differentiate(terms, y, point, Whole.Triangle);
        else DifferentiateSideBySide(terms, y, point);
        Whole.Sums.WriteTo(result, terms);
    }

    private void FactorSideBySide(double[] y, double[] point)
    {
        ForEachSlab(slab => slab.Factor(y, point));
        foreach (RowSlab slab in slabs.Skip(1)) Whole.MergeFactor(slab);
    }

    private void DifferentiateSideBySide(DerivativeTerms terms, double[] y, double[] point)
    {
        ForEachSlab(slab => slab.Differentiate(terms, y, point, Whole.Triangle));
        foreach (RowSlab slab in slabs.Skip(1)) Whole.Sums.Add(slab.Sums);
    }

    private void ForEachSlab(Action<RowSlab> work) =>
        workload.ForEach("Fitting", slabs.Length, () => index => work(slabs[index]));
}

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
