using System.Runtime.CompilerServices;
using HetTest.Core.Fitting;
using HetTest.Core.Modelling;
using HetTest.Core.Numerics;
using HetTest.Core.Numerics.Lanes;
using static HetTest.Core.Numerics.Lanes.LaneMath;

namespace HetTest.Core.Sampling.Kernels;

/// <summary>The derivatives in each lane, by the formulas of <see cref="Objective"/> and in its notation.</summary>
internal sealed class LaneDerivatives<T>
    where T : unmanaged, ILanes<T>
{
    private readonly LikelihoodTables tables;
    private readonly VarianceFunction function;

    // Each row's weight in the sum of that name. To spare the cache, the first four overwrite the inputs.
    private readonly LaneArray<T> forScore;
    private readonly LaneArray<T> forCrossTerms;
    private readonly LaneArray<T> forMetric;
    private readonly LaneArray<T> forGradient;
    private readonly LaneArray<T> forHessian;

    private readonly LaneArray<T> score;
    private readonly LaneArray<T> crossTerms;
    private readonly LaneArray<T> metric;
    private readonly LaneArray<T> gradient;
    private readonly LaneArray<T> hessian;
    private readonly LaneArray<T> solved;

    // The sums at constant variance for a response of zeros, and whose they are.
    private T[] zerosGradient = [];
    private T[] zerosHessian = [];
    private T[] zerosMetric = [];
    private Objective? nullObjective;

    public LaneDerivatives(LikelihoodTables tables)
    {
        this.tables = tables;
        function = tables.Function;
        int n = tables.X.N;
        int k = tables.X.Count;
        int p = tables.Z.Count;
        forScore = new(n);
        forCrossTerms = new(n);
        forMetric = new(function.IsLinear ? n : 0);
        forGradient = new(n);
        forHessian = new(n);
        score = new(p);
        crossTerms = new(p * k);
        metric = new(Cholesky.PackedLength(p));
        gradient = new(p);
        hessian = new(Cholesky.PackedLength(p));
        solved = new(k);
    }

    public LaneArray<T> Weights => forScore;

    /// <summary>Without their weights.</summary>
    public LaneArray<T> Residuals => forCrossTerms;

    /// <summary>H′/H, for the Linear variance function.</summary>
    public LaneArray<T> Slopes => forMetric;

    /// <summary>Each row's x′(X′VX)⁻¹x, which times its weight is its leverage.</summary>
    private LaneArray<T> Forms => forGradient;

    /// <summary>From the weights, residuals and slopes, which it uses up.</summary>
    [MethodImpl(Simd.Kernel)]
    public void Find(Objective objective, T sumOfSquares, LaneInverse<T> inverse)
    {
        if (objective.Restricted) tables.XPairRows.Multiply(inverse.Packed, Forms);
        else Forms.Rows.Clear();
        T c = All<T>(objective.Power) / sumOfSquares;
        Weigh(c, All<T>(objective.Total));
        Sum();
        CompleteHessian(objective, c, inverse);
    }

    /// <summary>
    /// At constant variance, where the leverages and slopes are the same for every response, so that the gradient and
    /// the Hessian differ from those of a response of zeros only by sums of u. Returns the sum of squares.
    /// </summary>
    [MethodImpl(Simd.Kernel)]
    public T FindAtNull(Objective objective, LaneArray<T> residuals, LaneInverse<T> identity)
    {
        if (!ReferenceEquals(objective, nullObjective)) FindForZeros(objective);
        T sumOfSquares = Square(residuals.Rows, forScore.Rows);
        tables.CrossSums.Multiply(residuals, crossTerms);
        tables.Z.Sums.Multiply(forScore, score);
        tables.Z.PairSums.Multiply(forScore, hessian);

        T c = All<T>(objective.Power) / sumOfSquares;
        T slope = All<T>(function.IsLinear ? function.Exponent : 1);
        T share = c * slope * slope * All<T>(1 - function.Curvature);
        foreach (ref T term in crossTerms.Rows) term *= slope;
        foreach (ref T term in score.Rows) term *= c * slope;
        Span<T> cells = hessian.Rows;
        for (int a = 0; a < score.Rows.Length; a++) gradient.Rows[a] = zerosGradient[a] - score.Rows[a];
        for (int cell = 0; cell < cells.Length; cell++) cells[cell] = share.TimesPlus(cells[cell], zerosHessian[cell]);
        if (function.IsLinear) zerosMetric.CopyTo(metric.Rows);
        CompleteHessian(objective, c, identity);
        return sumOfSquares;
    }

    [MethodImpl(Simd.Inline)]
    public void CopyTo(int lane, Quadratic result)
    {
        gradient.CopyLane(lane, result.Gradient);
        hessian.CopyLane(lane, result.Hessian);
        if (function.IsLinear) metric.CopyLane(lane, result.Metric);
    }

    [MethodImpl(Simd.Kernel)]
    private void Sum()
    {
        if (function.IsLinear)
        {
            ApplySlopes();
            tables.Z.PairSums.Multiply(forMetric, metric);
        }
        tables.CrossSums.Multiply(forCrossTerms, crossTerms);
        tables.Z.Sums.Multiply(forScore, score);
        tables.Z.Sums.Multiply(forGradient, gradient);
        tables.Z.PairSums.Multiply(forHessian, hessian);
    }

    private void FindForZeros(Objective objective)
    {
        nullObjective = objective;
        Weights.Rows.Fill(All<T>(1));
        Residuals.Rows.Clear();
        Slopes.Rows.Fill(All<T>(function.Exponent));
        for (int i = 0; i < tables.X.N; i++) Forms.Rows[i] = All<T>(objective.Restricted ? tables.Leverage[i] : 0);
        Weigh(default, All<T>(objective.Total));
        Sum();
        (zerosGradient, zerosHessian, zerosMetric) = ([.. gradient.Rows], [.. hessian.Rows], [.. metric.Rows]);
    }

    [MethodImpl(Simd.Kernel)]
    private static T Square(ReadOnlySpan<T> x, Span<T> squares)
    {
        T sum = default;
        for (int i = 0; i < x.Length; i++) sum += squares[i] = x[i] * x[i];
        return sum;
    }

    [MethodImpl(Simd.Kernel)]
    private void Weigh(T c, T total)
    {
        Span<T> residuals = Residuals.Rows;
        Span<T> crossWeights = forCrossTerms.Rows;
        Span<T> scoreWeights = forScore.Rows;
        Span<T> gradientWeights = forGradient.Rows;
        Span<T> hessianWeights = forHessian.Rows;
        Span<T> weights = Weights.Rows;
        Span<T> forms = Forms.Rows;
        for (int i = 0; i < residuals.Length; i++)
        {
            T h = weights[i] * forms[i];
            T weighted = weights[i] * residuals[i];
            T u = c * weighted * residuals[i];
            crossWeights[i] = weighted;
            scoreWeights[i] = u;
            gradientWeights[i] = total - u - h;
            hessianWeights[i] = u + h - h * h;
        }
    }

    /// <summary>The sums are over Z, and J is Z with each row times its slope.</summary>
    [MethodImpl(Simd.Kernel)]
    private void ApplySlopes()
    {
        T curvature = All<T>(function.Curvature);
        Span<T> slopes = Slopes.Rows;
        Span<T> crossWeights = forCrossTerms.Rows;
        Span<T> scoreWeights = forScore.Rows;
        Span<T> gradientWeights = forGradient.Rows;
        Span<T> hessianWeights = forHessian.Rows;
        for (int i = 0; i < slopes.Length; i++)
        {
            T slope = slopes[i];
            slopes[i] = slope * slope;
            hessianWeights[i] = (hessianWeights[i] + curvature * gradientWeights[i]) * slopes[i];
            crossWeights[i] *= slope;
            scoreWeights[i] *= slope;
            gradientWeights[i] *= slope;
        }
    }

    /// <summary>Subtracts the terms that come from refitting the mean and the scale.</summary>
    [MethodImpl(Simd.Kernel)]
    private void CompleteHessian(Objective objective, T c, LaneInverse<T> inverse)
    {
        T reciprocalPower = All<T>(1 / objective.Power);
        Span<T> cross = crossTerms.Rows;
        Span<T> scores = score.Rows;
        Span<T> cells = hessian.Rows;
        Span<T> solution = solved.Rows;
        int k = solution.Length;
        for (int a = 0; a < scores.Length; a++)
        {
            inverse.Solve(cross.Slice(a * k, k), solution);
            for (int b = 0; b <= a; b++)
            {
                T form = default;
                for (int j = 0; j < k; j++) form = solution[j].TimesPlus(cross[b * k + j], form);
                cells[Cholesky.Index(a, b)] -= (c + c) * form + reciprocalPower * scores[a] * scores[b];
            }
        }
    }
}
