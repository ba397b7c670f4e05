using System.Runtime.CompilerServices;
using HetTest.Core.Fitting;
using HetTest.Core.Modelling;
using HetTest.Core.Numerics;
using static HetTest.Core.Numerics.LaneMath;

namespace HetTest.Core.Sampling;

/// <summary>The one implementation of <see cref="ILaneKernel"/>, for registers of any width.</summary>
internal sealed class LaneKernel<T>(LaneTables tables, VarianceFunction function, int n, int k, int p) : ILaneKernel
    where T : unmanaged, ILanes<T>
{
    // One entry per row.
    private readonly T[] y = LaneMatrix.Buffer<T>(n), weight = LaneMatrix.Buffer<T>(n), slope = LaneMatrix.Buffer<T>(n),
        residual = LaneMatrix.Buffer<T>(n), leverage = LaneMatrix.Buffer<T>(n), term = LaneMatrix.Buffer<T>(n);

    // One entry per coefficient, or per pair of them.
    private readonly T[] point = LaneMatrix.Buffer<T>(p), gradient = LaneMatrix.Buffer<T>(p), score = LaneMatrix.Buffer<T>(p),
        hessian = LaneMatrix.Buffer<T>(Cholesky.PackedLength(p)), metric = LaneMatrix.Buffer<T>(Cholesky.PackedLength(p)),
        inverse = LaneMatrix.Buffer<T>(Cholesky.PackedLength(k)), crossTerms = LaneMatrix.Buffer<T>(p * k),
        moments = LaneMatrix.Buffer<T>(k), solved = LaneMatrix.Buffer<T>(k);

    private T value, spread, sumOfSquares;

    public int LaneCount => Width<T>();

    [MethodImpl(Simd.Hot)]
    public void SetResponse(int lane, double[] residuals)
    {
        for (int i = 0; i < residuals.Length; i++) Lane(ref y[i], lane) = residuals[i];
    }

    [MethodImpl(Simd.Hot)]
    public void SetPoint(int lane, double[] coordinates)
    {
        for (int a = 0; a < coordinates.Length; a++) Lane(ref point[a], lane) = coordinates[a];
    }

    [MethodImpl(Simd.Hot)]
    public bool IsSound(int lane) => Lane(ref spread, lane) <= LikelihoodFitter.ModerateSpread;

    [MethodImpl(Simd.Hot)]
    public double Value(int lane) => Lane(ref value, lane);

    [MethodImpl(Simd.Hot)]
    public void CopyTo(int lane, Quadratic result)
    {
        result.Value = Value(lane);
        for (int a = 0; a < p; a++) result.Gradient[a] = Lane(ref gradient[a], lane);
        for (int cell = 0; cell < result.Hessian.Length; cell++) result.Hessian[cell] = Lane(ref hessian[cell], lane);
        for (int cell = 0; function.IsLinear && cell < result.Metric.Length; cell++) result.Metric[cell] = Lane(ref metric[cell], lane);
    }

    [MethodImpl(Simd.Hot)]
    public void Evaluate(Objective objective)
    {
        T logVarianceSum = function.IsLinear ? WeighLinear() : WeighExponential();
        tables.XXSums.Multiply(weight, inverse);
        tables.XSums.Multiply(term, moments);
        T logDeterminant = Invert();
        Solve(moments, 0);
        tables.XRows.Multiply(solved, residual);

        T[] y = this.y, v = weight, e = residual;
        T sum = default;
        for (int i = 0; i < n; i++)
        {
            T difference = e[i] = y[i] - e[i];
            sum = (v[i] * difference).TimesPlus(difference, sum);
        }
        sumOfSquares = sum;
        value = All<T>(objective.Power) * Log(sum) + All<T>(objective.Total) * logVarianceSum;
        if (objective.Restricted) value += logDeterminant;
    }

    [MethodImpl(Simd.Hot)]
    public void Differentiate(Objective objective)
    {
        if (objective.Restricted) tables.XXRows.Multiply(inverse, leverage);
        SumDerivatives(objective);
    }

    [MethodImpl(Simd.Hot)]
    public void Start(Objective objective)
    {
        T sum = default, exponent = All<T>(function.Exponent);
        for (int i = 0; i < n; i++)
        {
            (weight[i], slope[i], leverage[i], residual[i]) = (All<T>(1), exponent, All<T>(tables.Leverage[i]), y[i]);
            sum = y[i].TimesPlus(y[i], sum);
        }
        inverse.AsSpan().Clear();
        for (int j = 0; j < k; j++) inverse[Cholesky.Index(j, j)] = All<T>(1);
        (sumOfSquares, spread, value) = (sum, default, All<T>(objective.Power) * Log(sum));
        SumDerivatives(objective);
    }

    [MethodImpl(Simd.Hot)]
    private void SumDerivatives(Objective objective)
    {
        T c = All<T>(objective.Power) / sumOfSquares, total = All<T>(objective.Total), curvature = All<T>(function.Curvature);
        bool isLinear = function.IsLinear, isRestricted = objective.Restricted;

        // Four row arrays are done with, and take the four weightings that the sums below need.
        T[] forCrossTerms = residual, forScore = weight, forGradient = leverage, forHessian = term, slopes = slope;
        for (int i = 0; i < n; i++)
        {
            T v = forScore[i], e = forCrossTerms[i], h = isRestricted ? v * forGradient[i] : default;
            T weighted = v * e, u = c * weighted * e, first = total - u - h, second = u + h - h * h;
            if (isLinear)
            {
                T s = slopes[i];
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

        T share = All<T>(1 / objective.Power);
        for (int a = 0, cell = 0; a < p; a++)
        {
            Solve(crossTerms, a * k);
            for (int b = 0; b <= a; b++, cell++)
            {
                T form = default;
                for (int j = 0; j < k; j++) form = solved[j].TimesPlus(crossTerms[b * k + j], form);
                hessian[cell] -= (c + c) * form + share * score[a] * score[b];
            }
        }
    }

    /// <summary>Sets the weights and the weighted response, and returns Σ η, which is 0 since Z is centred.</summary>
    [MethodImpl(Simd.Hot)]
    private T WeighExponential()
    {
        tables.ZRows.Multiply(point, weight);
        T[] y = this.y, v = weight, weighted = term;
        T lowest = default, highest = default;
        for (int i = 0; i < n; i++)
        {
            T eta = v[i];
            (lowest, highest) = (lowest.Min(eta), highest.Max(eta));
            weighted[i] = (v[i] = Exp(-eta)) * y[i];
        }
        spread = highest - lowest;
        return default;
    }

    [MethodImpl(Simd.Hot)]
    private T WeighLinear()
    {
        tables.ZRows.Multiply(point, slope);
        T lowest = default, highest = default, sum = default, exponent = All<T>(function.Exponent);
        for (int i = 0; i < n; i++)
        {
            T rho = All<T>(1) + slope[i], log = Log(rho);
            (lowest, highest) = (lowest.Min(log), highest.Max(log));
            sum += log;
            slope[i] = exponent / rho;
            term[i] = (weight[i] = Exp(-exponent * log)) * y[i];
        }
        spread = All<T>(Math.Max(1, Math.Abs(function.Exponent))) * (highest - lowest);
        return exponent * sum;
    }

    /// <summary>Inverts the packed X′VX in place by bordering, a row at a time, and returns its log determinant.</summary>
    [MethodImpl(Simd.Hot)]
    private T Invert()
    {
        T[] a = inverse, b = solved;
        T determinant = All<T>(1), logDeterminant = default;
        for (int order = 0, row = 0; order < k; row += ++order)
        {
            SymmetricProduct(a, order, a, row, b);
            T pivot = a[row + order];
            for (int j = 0; j < order; j++) pivot -= a[row + j] * b[j];
            T reciprocal = a[row + order] = All<T>(1) / pivot;
            for (int i = 0, cell = 0; i < order; i++)
            {
                T scaled = b[i] * reciprocal;
                a[row + i] = -scaled;
                for (int j = 0; j <= i; j++, cell++) a[cell] = scaled.TimesPlus(b[j], a[cell]);
            }

            // Sixteen pivots of moderate weights cannot overflow.
            determinant *= pivot;
            if (order % 16 == 15) (logDeterminant, determinant) = (logDeterminant + Log(determinant), All<T>(1));
        }
        return logDeterminant + Log(determinant);
    }

    /// <summary>solved = (X′VX)⁻¹ x, for the k entries of x from <paramref name="start"/> on.</summary>
    [MethodImpl(Simd.Inline)]
    private void Solve(T[] x, int start) => SymmetricProduct(inverse, k, x, start, solved);

    [MethodImpl(Simd.Hot)]
    private static void SymmetricProduct(T[] packed, int order, T[] x, int start, T[] product)
    {
        for (int i = 0, cell = 0; i < order; i++, cell++)
        {
            T xi = x[start + i], sum = default;
            for (int j = 0; j < i; j++, cell++)
            {
                sum = packed[cell].TimesPlus(x[start + j], sum);
                product[j] = packed[cell].TimesPlus(xi, product[j]);
            }
            product[i] = packed[cell].TimesPlus(xi, sum);
        }
    }
}
