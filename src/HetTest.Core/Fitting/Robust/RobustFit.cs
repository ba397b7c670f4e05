using System.Runtime.CompilerServices;
using HetTest.Core.Modelling;
using HetTest.Core.Numerics;

namespace HetTest.Core.Fitting.Robust;

/// <summary>The columns of y = x′β + s ε, with s² = H(z′γ)/weight.</summary>
/// <param name="Variance">The constant first.</param>
/// <param name="UsesFittedValues">Whether x′β, or for Power its logarithm, is one more column of z.</param>
internal sealed record RobustModel(
    double[][] Mean,
    double[][] Variance,
    VarianceFunction Function,
    bool UsesFittedValues = false);

/// <summary>
/// The mean and the variance fitted together under <see cref="StudentErrors"/>, by turns: a step of Fisher scoring for
/// γ, with residuals corrected for their leverage as in REML, and then weighted least squares for β.
/// Everything is in the unit of its rows.
/// </summary>
internal sealed class RobustFit
{
    private const int MostTurns = 200;

    // Until the variances have taken shape, a noisy row cannot be told from a gross error.
    private const double Shaped = 0.1;

    // No residual counts as larger than this, so that no weight underflows.
    private const double LargestSquare = 1e35;

    private const double LeastFreedom = 1e-9;

    private readonly double[] meanRoots;
    private readonly double[] varianceRoots;
    private readonly double[] work;
    private readonly double[]? fittedColumn;
    private readonly Workload workload;
    private bool allowsGrossErrors;

    private RobustFit(RobustRows rows, RobustModel model, bool[] isLeftOut, Workload workload)
    {
        int n = rows.Count;
        this.workload = workload;
        Rows = rows;
        Model = model;
        IsLeftOut = isLeftOut;
        fittedColumn = model.UsesFittedValues ? new double[n] : null;
        Mean = new(model.Mean, n);
        Variance = new(fittedColumn is null ? model.Variance : [.. model.Variance, fittedColumn], n);
        Fitted = new double[n];
        Rho = new double[n];
        Precisions = new double[n];
        Squares = new double[n];
        meanRoots = new double[n];
        varianceRoots = new double[n];
        work = new double[n];
    }

    public RobustRows Rows { get; }

    public RobustModel Model { get; }

    /// <summary>The rows that have no say at all, since a predictor of theirs is a gross error.</summary>
    public bool[] IsLeftOut { get; }

    public WeightedQr Mean { get; }

    public WeightedQr Variance { get; }

    public double[] Beta { get; private set; } = [];

    public double[] Gamma { get; private set; } = [];

    public double[] Fitted { get; }

    /// <summary>z′γ.</summary>
    public double[] Rho { get; }

    /// <summary>1/s.</summary>
    public double[] Precisions { get; }

    /// <summary>Each residual's square over s² (1 − h).</summary>
    public double[] Squares { get; }

    /// <summary>The roots of the weights with which β was last found.</summary>
    public double[] MeanRoots => meanRoots;

    public double[] VarianceRoots => varianceRoots;

    public bool HasSettled { get; private set; }

    /// <summary>Fits from least squares on the values within their fences.</summary>
    /// <param name="tolerance">The change in a row's log variance, or in its mean over s, that counts as none.</param>
    public static RobustFit FromScratch(
        RobustRows rows,
        RobustModel model,
        bool[] isLeftOut,
        double tolerance,
        Workload workload)
    {
        RobustFit fit = new(rows, model, isLeftOut, workload);
        fit.Start();
        fit.Settle(tolerance);
        return fit;
    }

    /// <summary>Fits another model to the same rows, from this fit's weights and variances.</summary>
    public RobustFit Refit(RobustModel model, double tolerance)
    {
        RobustFit fit = new(Rows, model, IsLeftOut, workload);
        Rho.CopyTo(fit.Rho, 0);
        Precisions.CopyTo(fit.Precisions, 0);
        Squares.CopyTo(fit.Squares, 0);
        fit.FitMean();
        fit.Settle(tolerance);
        return fit;
    }

    /// <summary>The fitted values with any offset, in a fresh array unless one is given.</summary>
    public double[] Means(double[]? target = null)
    {
        target ??= new double[Rows.Count];
        Fitted.CopyTo(target, 0);
        if (Rows.Offset is { } offset) Vectors.AddScaled(target, 1, offset);
        return target;
    }

    /// <summary>The probability that a row is no gross error.</summary>
    [MethodImpl(Simd.Inline)]
    public double Ordinariness(int row)
    {
        double square = IsLeftOut[row] ? LargestSquare : Squares[row];
        return allowsGrossErrors || IsLeftOut[row] ? StudentErrors.Ordinariness(square) : 1;
    }

    /// <summary>1 − h, kept above zero.</summary>
    [MethodImpl(Simd.Inline)]
    public double Freedom(int row) => Math.Max(1 - Mean.Leverage[row], LeastFreedom);

    /// <summary>Minus twice the log likelihood, less its constant.</summary>
    public double Deviance()
    {
        double sum = 0;
        for (int i = 0; i < Rows.Count; i++)
        {
            double square = IsLeftOut[i] ? LargestSquare : Squares[i] * Freedom(i);
            sum += StudentErrors.Deviance(square) - 2 * Math.Log(Precisions[i]);
        }
        return sum;
    }

    private void Start()
    {
        for (int i = 0; i < Rows.Count; i++)
        {
            meanRoots[i] = (Rows.RootWeights?[i] ?? 1) * Math.Sqrt(Ordinariness(i));
            work[i] = meanRoots[i] * Math.Max(Rows.Fences.Low, Math.Min(Rows.Fences.High, Rows.Values[i]));
        }
        Mean.Combine(Mean.Solve(meanRoots, work), Fitted);

        double meanSquare = 0;
        for (int i = 0; i < Rows.Count; i++)
        {
            double residual = work[i] - meanRoots[i] * Fitted[i];
            double step = meanRoots[i] * Rows.Steps[i];
            meanSquare += (residual * residual + step * step / 12) / Rows.Count;
        }
        Rho.AsSpan().Fill(Model.Function.Scaled(Model.Function.Origin, Math.Log(meanSquare)));
        UpdatePrecisions();
        UpdateSquares();
    }

    private void Settle(double tolerance)
    {
        double damping = 1;
        double lastChange = double.PositiveInfinity;
        for (int turn = 0; turn < MostTurns && !HasSettled; turn++)
        {
            workload.ThrowIfCancelled();
            double change = FitVariance(damping) / damping;
            change = Math.Max(change, FitMean());
            HasSettled = allowsGrossErrors && change < tolerance;

            // Scoring can overshoot for ever where one row has a variance nearly to itself.
            if (turn > 3 && change > lastChange) damping = Math.Max(damping * 0.7, 0.2);
            lastChange = change;
            allowsGrossErrors |= change < Shaped || turn >= MostTurns / 10;
        }
    }

    /// <summary>Returns the largest change in a row's mean, over its standard error of prediction.</summary>
    [MethodImpl(Simd.Hot)]
    private double FitMean()
    {
        for (int i = 0; i < work.Length; i++)
        {
            meanRoots[i] = Precisions[i] * Math.Sqrt(StudentErrors.Weight(Squares[i]) * Ordinariness(i));
            work[i] = meanRoots[i] * Rows.Values[i];
        }
        Beta = Mean.Solve(meanRoots, work);
        Mean.Combine(Beta, work);

        double change = 0;
        for (int i = 0; i < work.Length; i++)
        {
            double move = Math.Abs(work[i] - Fitted[i]) * meanRoots[i];
            if (move > change) change = move;
            Fitted[i] = work[i];
        }
        UpdateSquares();
        return change;
    }

    /// <summary>Returns the largest change in a row's log variance.</summary>
    [MethodImpl(Simd.Hot)]
    private double FitVariance(double damping)
    {
        VarianceFunction function = Model.Function;
        if (fittedColumn is not null) UpdateFittedColumn(fittedColumn);
        for (int i = 0; i < work.Length; i++)
        {
            double slope = function.Slope(Rho[i]);
            varianceRoots[i] = Math.Sqrt(Freedom(i) * Ordinariness(i)) * Math.Abs(slope);
            work[i] = varianceRoots[i] * (Rho[i] + damping * StudentErrors.Excess(Squares[i]) / slope);
        }
        double[] previous = Gamma;
        Gamma = Variance.Solve(varianceRoots, work);
        Variance.Combine(Gamma, work);
        if (function.IsLinear) KeepPositive(previous);

        double change = MoveRho();
        UpdatePrecisions();
        UpdateSquares();
        return change;
    }

    private void UpdateFittedColumn(double[] column)
    {
        Means(column);
        if (Model.Function.Kind != VarianceKind.Power) return;

        // The caller judges a fit that ends with a mean that is not positive.
        double least = column.Where(value => value > 0).DefaultIfEmpty(1).Min();
        for (int i = 0; i < column.Length; i++) column[i] = Math.Log(Math.Max(column[i], least));
    }

    /// <summary>Shortens a step that would take a Linear variance more than nine tenths of the way to zero.</summary>
    private void KeepPositive(double[] previous)
    {
        if (previous.Length == 0) previous = [Rho[0], .. new double[Gamma.Length - 1]];
        double share = 1;
        for (int i = 0; i < work.Length; i++)
        {
            if (work[i] < 0.1 * Rho[i] && !IsLeftOut[i]) share = Math.Min(share, 0.9 * Rho[i] / (Rho[i] - work[i]));
        }
        for (int j = 0; j < Gamma.Length; j++) Gamma[j] = previous[j] + share * (Gamma[j] - previous[j]);
        for (int i = 0; i < work.Length; i++) work[i] = Rho[i] + share * (work[i] - Rho[i]);
    }

    /// <summary>Takes the new ρ from the work array. Rows that are left out get none beyond the others'.</summary>
    [MethodImpl(Simd.Hot)]
    private double MoveRho()
    {
        double change = 0;
        double least = double.PositiveInfinity;
        double most = double.NegativeInfinity;
        for (int i = 0; i < work.Length; i++)
        {
            if (IsLeftOut[i]) continue;

            double move = Math.Abs(work[i] - Rho[i]) * varianceRoots[i];
            if (move > change) change = move;
            if (work[i] < least) least = work[i];
            if (work[i] > most) most = work[i];
        }
        for (int i = 0; i < work.Length; i++) Rho[i] = work[i] < least ? least : work[i] > most ? most : work[i];
        return change;
    }

    [MethodImpl(Simd.Hot)]
    private void UpdatePrecisions()
    {
        VarianceFunction function = Model.Function;
        double precision = 0;
        for (int i = 0; i < Rho.Length; i++)
        {
            if (i == 0 || Rho[i] != Rho[i - 1]) precision = Math.Exp(-function.LogVariance(Rho[i]) / 2);
            Precisions[i] = precision;
        }
        if (Rows.RootWeights is { } roots) Vectors.Multiply(Precisions, Precisions, roots);
    }

    [MethodImpl(Simd.Hot)]
    private void UpdateSquares()
    {
        double[] values = Rows.Values;
        double[] steps = Rows.Steps;
        for (int i = 0; i < values.Length; i++)
        {
            double residual = (values[i] - Fitted[i]) * Precisions[i];
            double step = steps[i] * Precisions[i];
            double square = residual * residual / Freedom(i) + step * step / 12;
            Squares[i] = square < LargestSquare ? square : LargestSquare;
        }
    }
}
