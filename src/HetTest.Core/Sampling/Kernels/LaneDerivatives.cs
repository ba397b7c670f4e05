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
        Sum(objective, c, inverse);
    }

    /// <summary>At constant variance, where every weight is 1 and the leverages are the design's.</summary>
    [MethodImpl(Simd.Kernel)]
    public void FindAtNull(Objective objective, T sumOfSquares, ReadOnlySpan<T> residuals, LaneInverse<T> identity)
    {
        T c = All<T>(objective.Power) / sumOfSquares;
        WeighAtNull(residuals, c, All<T>(objective.Total), objective.Restricted);
        foreach (ref T slope in Slopes.Rows) slope = All<T>(function.Exponent);
        Sum(objective, c, identity);
    }

    [MethodImpl(Simd.Inline)]
    public void CopyTo(int lane, Quadratic result)
    {
        gradient.CopyLane(lane, result.Gradient);
        hessian.CopyLane(lane, result.Hessian);
        if (function.IsLinear) metric.CopyLane(lane, result.Metric);
    }

    [MethodImpl(Simd.Kernel)]
    private void Sum(Objective objective, T c, LaneInverse<T> inverse)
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
        CompleteHessian(c, All<T>(1 / objective.Power), inverse);
    }

    [MethodImpl(Simd.Kernel)]
    private void WeighAtNull(ReadOnlySpan<T> residuals, T c, T total, bool isRestricted)
    {
        residuals.CopyTo(forCrossTerms.Rows);
        Span<T> scoreWeights = forScore.Rows;
        Span<T> gradientWeights = forGradient.Rows;
        Span<T> hessianWeights = forHessian.Rows;
        double[] leverage = tables.Leverage;
        for (int i = 0; i < residuals.Length; i++)
        {
            T h = All<T>(isRestricted ? leverage[i] : 0);
            T u = c * residuals[i] * residuals[i];
            scoreWeights[i] = u;
            gradientWeights[i] = GradientWeight(total, u, h);
            hessianWeights[i] = HessianWeight(u, h);
        }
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
            gradientWeights[i] = GradientWeight(total, u, h);
            hessianWeights[i] = HessianWeight(u, h);
        }
    }

    [MethodImpl(Simd.Inline)]
    private static T GradientWeight(T total, T u, T h) => total - u - h;

    [MethodImpl(Simd.Inline)]
    private static T HessianWeight(T u, T h) => u + h - h * h;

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
    private void CompleteHessian(T c, T reciprocalPower, LaneInverse<T> inverse)
    {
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
