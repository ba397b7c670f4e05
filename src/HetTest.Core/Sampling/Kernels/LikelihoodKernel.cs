using System.Runtime.CompilerServices;
using HetTest.Core.Fitting;
using HetTest.Core.Modelling;
using HetTest.Core.Numerics;
using HetTest.Core.Numerics.Lanes;
using static HetTest.Core.Numerics.Lanes.LaneMath;

namespace HetTest.Core.Sampling.Kernels;

/// <summary>
/// Evaluates a profiled <see cref="Objective"/> for several responses at once, one in each SIMD lane and each at its
/// own point. It uses normal equations, so it is sound only while <see cref="IsSound"/> says so.
/// </summary>
internal interface ILikelihoodKernel
{
    int LaneCount { get; }

    void SetResponse(int lane, double[] residuals);

    /// <summary>Those of the first lanes.</summary>
    void SetResponses(ReadOnlySpan<Sample> samples);

    void SetPoint(int lane, double[] coordinates);

    /// <summary>
    /// Evaluates and differentiates at constant variance. That needs no regression: the responses are its residuals.
    /// </summary>
    void Start(Objective objective);

    /// <summary>Fits the weighted regression in every lane, and with it finds the objective's value.</summary>
    void Evaluate(Objective objective);

    /// <summary>The gradient and Hessian at the points just evaluated.</summary>
    void Differentiate(Objective objective);

    bool IsSound(int lane);

    double Value(int lane);

    void CopyTo(int lane, Quadratic result);
}

/// <summary>The <see cref="ILikelihoodKernel"/> for registers of any width.</summary>
internal sealed class LikelihoodKernel<T>(LikelihoodTables tables) : ILikelihoodKernel
    where T : unmanaged, ILanes<T>
{
    private readonly VarianceFunction function = tables.Function;
    private readonly LaneRegression<T> regression = new(tables.X);
    private readonly LaneDerivatives<T> derivatives = new(tables);
    private readonly LaneArray<T> points = new(tables.Z.Count);
    private readonly LaneArray<T> responses = new(tables.X.N);

    private T value;
    private T spread;
    private T sumOfSquares;

    public int LaneCount => Width<T>();

    [MethodImpl(Simd.Kernel)]
    public void SetResponse(int lane, double[] residuals) => responses.SetLane(lane, residuals);

    [MethodImpl(Simd.Kernel)]
    public void SetResponses(ReadOnlySpan<Sample> samples)
    {
        for (int lane = 0; lane < samples.Length; lane += 2)
        {
            int next = Math.Min(lane + 1, samples.Length - 1);
            responses.SetLanes(lane, samples[lane].Residuals, samples[next].Residuals);
        }
    }

    [MethodImpl(Simd.Kernel)]
    public void SetPoint(int lane, double[] coordinates) => points.SetLane(lane, coordinates);

    [MethodImpl(Simd.Kernel)]
    public bool IsSound(int lane) => Lane(ref spread, lane) <= LikelihoodFitter.ModerateSpread;

    [MethodImpl(Simd.Kernel)]
    public double Value(int lane) => Lane(ref value, lane);

    [MethodImpl(Simd.Kernel)]
    public void CopyTo(int lane, Quadratic result)
    {
        result.Value = Value(lane);
        derivatives.CopyTo(lane, result);
    }

    [MethodImpl(Simd.Kernel)]
    public void Start(Objective objective)
    {
        regression.Inverse.SetIdentity();
        sumOfSquares = derivatives.FindAtNull(objective, responses, regression.Inverse);
        spread = default;
        value = All<T>(objective.Power) * Log(sumOfSquares);
    }

    [MethodImpl(Simd.Kernel)]
    public void Evaluate(Objective objective)
    {
        // The residuals' room holds first the weighted response, and then the fitted values.
        T logVarianceSum = function.IsLinear ? WeighLinear() : WeighExponential();
        regression.Fit(derivatives.Weights, derivatives.Residuals, derivatives.Residuals);

        Span<T> y = responses.Rows;
        Span<T> weights = derivatives.Weights.Rows;
        Span<T> residuals = derivatives.Residuals.Rows;
        T sum = default;
        for (int i = 0; i < y.Length; i++)
        {
            T residual = y[i] - residuals[i];
            residuals[i] = residual;
            sum += weights[i] * residual * residual;
        }
        sumOfSquares = sum;
        value = All<T>(objective.Power) * Log(sum) + All<T>(objective.Total) * logVarianceSum;
        if (objective.Restricted) value += regression.Inverse.LogDeterminant();
    }

    [MethodImpl(Simd.Kernel)]
    public void Differentiate(Objective objective) => derivatives.Find(objective, sumOfSquares, regression.Inverse);

    /// <summary>Sets the weights and the weighted response, and returns Σ η, which is 0 since Z is centred.</summary>
    [MethodImpl(Simd.Kernel)]
    private T WeighExponential()
    {
        tables.Z.Rows.Multiply(points, derivatives.Weights);
        Span<T> y = responses.Rows;
        Span<T> weights = derivatives.Weights.Rows;
        Span<T> weighted = derivatives.Residuals.Rows;
        T lowest = default;
        T highest = default;
        for (int i = 0; i < y.Length; i++)
        {
            T logVariance = weights[i];
            lowest = lowest.Min(logVariance);
            highest = highest.Max(logVariance);
            T weight = Exp(-logVariance);
            weights[i] = weight;
            weighted[i] = weight * y[i];
        }
        spread = highest - lowest;
        return default;
    }

    /// <summary>Sets the weights, the weighted response and the slopes, and returns Σ η.</summary>
    [MethodImpl(Simd.Kernel)]
    private T WeighLinear()
    {
        tables.Z.Rows.Multiply(points, derivatives.Slopes);
        Span<T> y = responses.Rows;
        Span<T> weights = derivatives.Weights.Rows;
        Span<T> weighted = derivatives.Residuals.Rows;
        Span<T> slopes = derivatives.Slopes.Rows;
        T exponent = All<T>(function.Exponent);
        T lowest = default;
        T highest = default;
        T sum = default;
        for (int i = 0; i < y.Length; i++)
        {
            T rho = All<T>(1) + slopes[i];
            T log = Log(rho);
            lowest = lowest.Min(log);
            highest = highest.Max(log);
            sum += log;
            slopes[i] = exponent / rho;
            T weight = Exp(-exponent * log);
            weights[i] = weight;
            weighted[i] = weight * y[i];
        }
        spread = All<T>(Math.Max(1, Math.Abs(function.Exponent))) * (highest - lowest);
        return exponent * sum;
    }
}

/// <summary>What a <see cref="LikelihoodKernel{T}"/> needs of a design, built once and shared by all threads.</summary>
internal sealed class LikelihoodTables
{
    private static readonly ConditionalWeakTable<Design, LikelihoodTables> Known = new();

    private LikelihoodTables(Design design)
    {
        double[][] x = design.Mean.Columns;
        double[][] z = design.Shape.Columns;
        int k = x.Length;
        Function = design.Function;
        Leverage = design.Leverage;
        X = ColumnTables.Of(x, design.N);
        Z = ColumnTables.Of(z, design.N);
        XPairRows = X.CreatePairRows();
        CrossSums = new(z.Length * k, design.N, (pair, row) => z[pair / k][row] * x[pair % k][row]);
    }

    public VarianceFunction Function { get; }

    public double[] Leverage { get; }

    public ColumnTables X { get; }

    public ColumnTables Z { get; }

    public LaneMatrix XPairRows { get; }

    /// <summary>The products of each column of Z with every column of X.</summary>
    public LaneMatrix CrossSums { get; }

    public static LikelihoodTables Of(Design design) => Known.GetValue(design, static key => new(key));

    /// <summary>A kernel for one thread, on the widest registers that the processor runs at full speed.</summary>
    public ILikelihoodKernel CreateKernel()
    {
#if NET
        if (WideLanes.IsFast) return new LikelihoodKernel<WideLanes>(this);
#endif
        return new LikelihoodKernel<NativeLanes>(this);
    }
}
