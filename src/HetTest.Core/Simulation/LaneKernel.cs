using System.Runtime.CompilerServices;
using HetTest.Core.Numerics;
using HetTest.Core.Regression;
using Lanes = System.Numerics.Vector<double>;

namespace HetTest.Core.Simulation;

/// <summary>
/// Evaluates a profiled <see cref="Objective"/> for several responses at once, one in each SIMD lane and each at its own
/// point. It uses normal equations, so it is sound only while <see cref="IsSound"/> says so.
/// </summary>
internal sealed class LaneKernel(LaneTables tables, VarianceFunction function, int n, int k, int p)
{
    // One entry per row.
    private readonly Lanes[] y = LaneMatrix.Buffer(n), weight = LaneMatrix.Buffer(n), slope = LaneMatrix.Buffer(n),
        residual = LaneMatrix.Buffer(n), leverage = LaneMatrix.Buffer(n), term = LaneMatrix.Buffer(n);

    // One entry per coefficient, or per pair of them.
    private readonly Lanes[] point = LaneMatrix.Buffer(p), gradient = LaneMatrix.Buffer(p), score = LaneMatrix.Buffer(p),
        hessian = LaneMatrix.Buffer(Cholesky.PackedLength(p)), metric = LaneMatrix.Buffer(Cholesky.PackedLength(p)),
        inverse = LaneMatrix.Buffer(Cholesky.PackedLength(k)), crossTerms = LaneMatrix.Buffer(p * k),
        moments = LaneMatrix.Buffer(k), solved = LaneMatrix.Buffer(k);

    private Lanes value, spread, sumOfSquares;

    [MethodImpl(Simd.Hot)]
    public void SetResponse(int lane, double[] residuals)
    {
        for (int i = 0; i < residuals.Length; i++) Simd.Lane(ref y[i], lane) = residuals[i];
    }

    [MethodImpl(Simd.Inline)]
    public void SetPoint(int lane, double[] coordinates)
    {
        for (int a = 0; a < coordinates.Length; a++) Simd.Lane(ref point[a], lane) = coordinates[a];
    }

    [MethodImpl(Simd.Inline)]
    public bool IsSound(int lane) => Simd.Lane(ref spread, lane) <= LikelihoodFitter.ModerateSpread;

    [MethodImpl(Simd.Inline)]
    public double Value(int lane) => Simd.Lane(ref value, lane);

    [MethodImpl(Simd.Hot)]
    public void CopyTo(int lane, Quadratic result)
    {
        result.Value = Value(lane);
        for (int a = 0; a < p; a++) result.Gradient[a] = Simd.Lane(ref gradient[a], lane);
        for (int cell = 0; cell < result.Hessian.Length; cell++) result.Hessian[cell] = Simd.Lane(ref hessian[cell], lane);
        for (int cell = 0; function.IsLinear && cell < result.Metric.Length; cell++) result.Metric[cell] = Simd.Lane(ref metric[cell], lane);
    }

    /// <summary>Fits the weighted regression in every lane, and with it finds the objective's value.</summary>
    [MethodImpl(Simd.Hot)]
    public void Evaluate(Objective objective)
    {
        Lanes logVarianceSum = function.IsLinear ? WeighLinear() : WeighExponential();
        tables.XXSums.Multiply(weight, inverse);
        tables.XSums.Multiply(term, moments);
        Lanes logDeterminant = Invert();
        Solve(moments, 0);
        tables.XRows.Multiply(solved, residual);

        Lanes[] y = this.y, v = weight, e = residual;
        Lanes sum = default;
        for (int i = 0; i < n; i++)
        {
            Lanes difference = e[i] = y[i] - e[i];
            sum = Simd.MultiplyAdd(v[i] * difference, difference, sum);
        }
        sumOfSquares = sum;
        value = objective.Power * Simd.Log(sum) + objective.Total * logVarianceSum;
        if (objective.Restricted) value += logDeterminant;
    }

    /// <summary>The gradient and Hessian at the points just evaluated.</summary>
    [MethodImpl(Simd.Inline)]
    public void Differentiate(Objective objective)
    {
        if (objective.Restricted) tables.XXRows.Multiply(inverse, leverage);
        SumDerivatives(objective);
    }

    /// <summary>Evaluates and differentiates at constant variance, where there is no regression to fit: the responses are its residuals.</summary>
    [MethodImpl(Simd.Hot)]
    public void Start(Objective objective)
    {
        Lanes sum = default, exponent = new(function.Exponent);
        for (int i = 0; i < n; i++)
        {
            (weight[i], slope[i], leverage[i], residual[i]) = (Lanes.One, exponent, new(tables.Leverage[i]), y[i]);
            sum = Simd.MultiplyAdd(y[i], y[i], sum);
        }
        inverse.AsSpan().Clear();
        for (int j = 0; j < k; j++) inverse[Cholesky.Index(j, j)] = Lanes.One;
        (sumOfSquares, spread, value) = (sum, default, objective.Power * Simd.Log(sum));
        SumDerivatives(objective);
    }

    [MethodImpl(Simd.Hot)]
    private void SumDerivatives(Objective objective)
    {
        Lanes c = new Lanes(objective.Power) / sumOfSquares, total = new(objective.Total), curvature = new(function.Curvature);
        bool isLinear = function.IsLinear, isRestricted = objective.Restricted;

        // Four row arrays are done with, and take the four weightings that the sums below need.
        Lanes[] forCrossTerms = residual, forScore = weight, forGradient = leverage, forHessian = term, slopes = slope;
        for (int i = 0; i < n; i++)
        {
            Lanes v = forScore[i], e = forCrossTerms[i], h = isRestricted ? v * forGradient[i] : default;
            Lanes weighted = v * e, u = c * weighted * e, first = total - u - h, second = u + h - h * h;
            if (isLinear)
            {
                Lanes s = slopes[i];
                second = (second + curvature * first) * (slopes[i] = s * s);
                (weighted, u, first) = (weighted * s, u * s, first * s);
            }
            (forCrossTerms[i], forScore[i], forGradient[i], forHessian[i]) = (weighted, u, first, second);
        }
        tables.ZXSums.Multiply(forCrossTerms, crossTerms);
        tables.ZSums.Multiply(forScore, score);
        tables.ZSums.Multiply(forGradient, gradient);
        tables.ZZSums.Multiply(forHessian, hessian);
        if (isLinear) tables.ZZSums.Multiply(slopes, metric);

        Lanes share = new(1 / objective.Power);
        for (int a = 0, cell = 0; a < p; a++)
        {
            Solve(crossTerms, a * k);
            for (int b = 0; b <= a; b++, cell++)
            {
                Lanes form = default;
                for (int j = 0; j < k; j++) form = Simd.MultiplyAdd(solved[j], crossTerms[b * k + j], form);
                hessian[cell] -= (c + c) * form + share * score[a] * score[b];
            }
        }
    }

    /// <summary>Sets the weights and the weighted response, and returns Σ η, which is 0 since Z is centred.</summary>
    [MethodImpl(Simd.Hot)]
    private Lanes WeighExponential()
    {
        tables.ZRows.Multiply(point, weight);
        Lanes[] y = this.y, v = weight, weighted = term;
        Lanes lowest = default, highest = default;
        for (int i = 0; i < n; i++)
        {
            Lanes eta = v[i];
            (lowest, highest) = (Simd.Min(lowest, eta), Simd.Max(highest, eta));
            weighted[i] = (v[i] = Simd.Exp(-eta)) * y[i];
        }
        spread = highest - lowest;
        return default;
    }

    [MethodImpl(Simd.Hot)]
    private Lanes WeighLinear()
    {
        tables.ZRows.Multiply(point, slope);
        Lanes lowest = default, highest = default, sum = default, exponent = new(function.Exponent);
        for (int i = 0; i < n; i++)
        {
            Lanes rho = Lanes.One + slope[i], log = Simd.Log(rho);
            (lowest, highest) = (Simd.Min(lowest, log), Simd.Max(highest, log));
            sum += log;
            slope[i] = exponent / rho;
            term[i] = (weight[i] = Simd.Exp(-exponent * log)) * y[i];
        }
        spread = Math.Max(1, Math.Abs(function.Exponent)) * (highest - lowest);
        return exponent * sum;
    }

    /// <summary>Inverts the packed X′VX in place by bordering, a row at a time, and returns its log determinant.</summary>
    [MethodImpl(Simd.Hot)]
    private Lanes Invert()
    {
        Lanes[] a = inverse, b = solved;
        Lanes determinant = Lanes.One, logDeterminant = default;
        for (int order = 0, row = 0; order < k; row += ++order)
        {
            SymmetricProduct(a, order, a, row, b);
            Lanes pivot = a[row + order];
            for (int j = 0; j < order; j++) pivot -= a[row + j] * b[j];
            Lanes reciprocal = a[row + order] = Lanes.One / pivot;
            for (int i = 0, cell = 0; i < order; i++)
            {
                Lanes scaled = b[i] * reciprocal;
                a[row + i] = -scaled;
                for (int j = 0; j <= i; j++, cell++) a[cell] = Simd.MultiplyAdd(scaled, b[j], a[cell]);
            }

            // Sixteen pivots of moderate weights cannot overflow.
            determinant *= pivot;
            if (order % 16 == 15) (logDeterminant, determinant) = (logDeterminant + Simd.Log(determinant), Lanes.One);
        }
        return logDeterminant + Simd.Log(determinant);
    }

    /// <summary>solved = (X′VX)⁻¹ x, for the k entries of x from <paramref name="start"/> on.</summary>
    [MethodImpl(Simd.Inline)]
    private void Solve(Lanes[] x, int start) => SymmetricProduct(inverse, k, x, start, solved);

    [MethodImpl(Simd.Hot)]
    private static void SymmetricProduct(Lanes[] packed, int order, Lanes[] x, int start, Lanes[] product)
    {
        for (int i = 0, cell = 0; i < order; i++, cell++)
        {
            Lanes xi = x[start + i], sum = default;
            for (int j = 0; j < i; j++, cell++)
            {
                sum = Simd.MultiplyAdd(packed[cell], x[start + j], sum);
                product[j] = Simd.MultiplyAdd(packed[cell], xi, product[j]);
            }
            product[i] = Simd.MultiplyAdd(packed[cell], xi, sum);
        }
    }
}
