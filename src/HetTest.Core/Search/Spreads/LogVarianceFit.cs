using System.Runtime.CompilerServices;
using HetTest.Core.Fitting;
using HetTest.Core.Numerics;

namespace HetTest.Core.Search.Spreads;

/// <summary>The errors whose spread is to be fitted.</summary>
/// <param name="Mean">Orthonormal columns, which a fit weighs anew. With none, the residuals stay as they are.</param>
/// <param name="Residuals">Of about size 1.</param>
/// <param name="Freedom">Each row's 1 − h; and 0 for an outlier, which then has no say.</param>
/// <param name="Nu">The degrees of freedom of Student's t by which they are weighed; infinite for the normal.</param>
internal sealed record ErrorSample(double[][] Mean, double[] Residuals, double[] Freedom, double Nu)
{
    public const double LeastFreedom = 1e-12;

    /// <summary>That between the values of a rounded response; otherwise 0.</summary>
    public double Step { get; init; }

    /// <summary>Whether ties are so many that no smooth distribution describes the errors.</summary>
    public bool AreCoarse { get; init; }

    /// <summary>
    /// What each row's variance gains, lest ties pass for no spread. Student's t seeks ties out, and needs the variance
    /// of rounding. A mean square needs only one more miss by a step among all rows, which biases it less.
    /// </summary>
    public double AddedVariance => Step * Step / (double.IsFinite(Nu) ? 12 : Math.Max(12, Count));

    public int Count => Residuals.Length;

    public double DegreesOfFreedom => Vectors.Sum(Freedom);

    /// <summary>The same errors, among which these rows have no say.</summary>
    public ErrorSample Without(IReadOnlyList<int> rows)
    {
        if (rows.Count == 0) return this;
        double[] freedom = [.. Freedom];
        foreach (int row in rows) freedom[row] = 0;
        return this with { Freedom = freedom };
    }

    /// <summary>Of the freedoms, kept above zero.</summary>
    [MethodImpl(Simd.Hot)]
    public double[] Roots()
    {
        double[] roots = new double[Count];
        for (int i = 0; i < roots.Length; i++) roots[i] = Math.Sqrt(Math.Max(Freedom[i], LeastFreedom));
        return roots;
    }

    /// <summary>Of a row whose residual, over its standard deviation, has this square.</summary>
    [MethodImpl(Simd.Inline)]
    public double Weight(double square) => double.IsInfinity(Nu) ? 1 : (Nu + 1) / (Nu + square);
}

/// <summary>
/// The restricted likelihood fit of log σ² = γ₀ + z′γ, by Fisher scoring (Verbyla, 1993). With q = r²/(σ² f) for a row
/// of freedom f, and u its weight, the row's score is f (u q − 1).
/// </summary>
internal sealed class LogVarianceFit
{
    /// <summary>A standard deviation of a millionth of the typical one stands for none at all.</summary>
    public static readonly double Lowest = 2 * Math.Log(1e-6);

    private const int MostTurns = 200;
    private const double LargestStep = 3;

    // Rows times columns squared. Beyond it the mean is known so well that weights would not move the leverages.
    private const double MostWork = 2e6;

    private readonly double[] roots;
    private readonly double[] freedom;

    /// <param name="tolerance">The root mean square step in log variance at which the fit has settled.</param>
    public LogVarianceFit(ErrorSample errors, IReadOnlyList<TermValues> terms, double tolerance, Workload workload)
    {
        Workload.Reclaim(errors.Count);
        Errors = errors;
        bool refitsMean = errors.Mean.Length > 0;
        Residuals = refitsMean ? [.. errors.Residuals] : errors.Residuals;
        freedom = refitsMean ? [.. errors.Freedom] : errors.Freedom;
        roots = errors.Roots();
        Basis = new(roots, terms, workload);
        Coordinates = new double[Basis.Rank];
        LogVariances = new double[errors.Count];
        Squares = new double[errors.Count];
        Converge(tolerance, workload);
    }

    public ErrorSample Errors { get; }

    /// <summary>With each row times the root of its freedom.</summary>
    public TermBasis Basis { get; }

    public double[] Coordinates { get; }

    public double[] LogVariances { get; }

    public double[] Residuals { get; }

    /// <summary>Each row's q.</summary>
    public double[] Squares { get; }

    /// <summary>Some rows have next to no spread.</summary>
    public bool HasCollapsed => Vectors.Range(LogVariances).Least < Lowest
        && Enumerable.Range(0, roots.Length).Any(i => freedom[i] > 0 && LogVariances[i] < Lowest);

    /// <summary>These errors, with the mean held where this fit has it.</summary>
    public ErrorSample WithMeanHeld => Errors with { Mean = [], Residuals = Residuals, Freedom = freedom };

    /// <summary>A residual over its own fitted scale; 0 for a row that has no say.</summary>
    public double Standardized(int row) => Math.Sign(Residuals[row]) * Math.Sqrt(Squares[row]);

    /// <summary>Minus twice the log likelihood, up to a constant. It compares fits only if the mean is held.</summary>
    [MethodImpl(Simd.Hot)]
    public double Deviance()
    {
        double sum = 0;
        for (int i = 0; i < Squares.Length; i++)
        {
            double q = Squares[i];
            double misfit = double.IsInfinity(Errors.Nu) ? q : (Errors.Nu + 1) * Math.Log(1 + q / Errors.Nu);
            sum += freedom[i] * (misfit + Bounded(LogVariances[i]));
        }
        return sum;
    }

    /// <summary>
    /// Kent's (1982) factor, by which errors of another shape inflate a gain in deviance: the variance of the scores
    /// over what their slope implies. It is at least 1.
    /// </summary>
    public double Dispersion()
    {
        double Slope(double q) => q * Errors.Weight(q) / (1 + q / Errors.Nu);
        double[] scores = Scores();
        return Math.Max(1, Vectors.Dot(scores, scores) / (2 * Vectors.Dot(freedom, Array.ConvertAll(Squares, Slope))));
    }

    /// <summary>Each row's score, over the root of its freedom.</summary>
    public double[] Scores()
    {
        double[] scores = new double[Squares.Length];
        Score(scores);
        return scores;
    }

    [MethodImpl(Simd.Hot)]
    private void Score(Span<double> scores)
    {
        for (int i = 0; i < scores.Length; i++)
        {
            double score = freedom[i] * (Errors.Weight(Squares[i]) * Squares[i] - 1);
            bool cannotFall = LogVariances[i] < Lowest && score < 0;
            scores[i] = cannotFall ? 0 : score / roots[i];
        }
    }

    [MethodImpl(Simd.Inline)]
    private static double Bounded(double logVariance) => Math.Max(Lowest, Math.Min(-2 * Lowest, logVariance));

    [MethodImpl(Simd.Hot)]
    private void Converge(double tolerance, Workload workload)
    {
        double information = double.IsInfinity(Errors.Nu) ? 1 : (Errors.Nu + 0.5) / (Errors.Nu + 3);

        // It holds in turn the precisions, the scores and the change: on many rows, fresh arrays would cost the most.
        using RowBuffer buffer = new(roots.Length);
        Span<double> work = buffer.Values;
        work.Fill(1);
        double[] before = new double[Basis.Rank];
        double stride = 1 / information;
        UpdateSquares(work);
        for (int turn = 0; turn < MostTurns; turn++)
        {
            workload.ThrowIfCancelled();
            Score(work);
            double[] step = Basis.Coordinates(work);
            if (turn > 1 && Vectors.Norm(step) < tolerance * Math.Sqrt(roots.Length)) return;

            // Full strides can swing for ever where a few rows have a variance nearly to themselves.
            if (Vectors.Dot(step, before) < -0.5 * Vectors.Dot(before, before)) stride *= 0.7;
            before = step;
            Move(step, stride, work);
            for (int i = 0; i < work.Length; i++) work[i] = Math.Exp(-Bounded(LogVariances[i]));
            UpdateSquares(work);
            if (Errors.Mean.Length > 0) RefitMean(work);
        }
    }

    [MethodImpl(Simd.Hot)]
    private void Move(double[] step, double stride, Span<double> change)
    {
        Basis.Combine(step, change);
        double largest = 0;
        for (int i = 0; i < change.Length; i++)
        {
            change[i] /= roots[i];
            if (freedom[i] > 0) largest = Math.Max(largest, Math.Abs(change[i]));
        }
        double length = Math.Min(stride, LargestStep / largest);
        Vectors.AddScaled(Coordinates, length, step);
        Vectors.AddScaled(LogVariances, length, change);
    }

    [MethodImpl(Simd.Hot)]
    private void UpdateSquares(ReadOnlySpan<double> precisions)
    {
        double added = Errors.AddedVariance;
        for (int i = 0; i < Squares.Length; i++)
        {
            Squares[i] = freedom[i] > 0 ? (Residuals[i] * Residuals[i] / freedom[i] + added) * precisions[i] : 0;
        }
    }

    [MethodImpl(Simd.Hot)]
    private void RefitMean(ReadOnlySpan<double> precisions)
    {
        double[] weights = new double[precisions.Length];
        for (int i = 0; i < weights.Length; i++)
        {
            weights[i] = freedom[i] > 0 ? precisions[i] * Errors.Weight(Squares[i]) : 0;
        }
        if (weights.Length * Math.Pow(Errors.Mean.Length, 2) <= MostWork) Regress(weights);
        else WeightedStep.Apply(Errors.Mean, weights, Residuals);
        UpdateSquares(precisions);
    }

    /// <summary>An exact weighted regression, which also renews each row's freedom.</summary>
    [MethodImpl(Simd.Hot)]
    private void Regress(double[] weights)
    {
        for (int i = 0; i < weights.Length; i++) weights[i] = Math.Sqrt(weights[i]);
        Basis weighted = new(weights.Length);
        double size = Vectors.MaxAbs(weights);
        List<double[]> kept = [.. Errors.Mean.Where(column => weighted.TryAdd(Vectors.Product(column, weights), size))];
        double[] change = weighted.Coefficients(weighted.Project(Vectors.Product(Residuals, weights)));
        for (int j = 0; j < kept.Count; j++) Vectors.AddScaled(Residuals, -change[j], kept[j]);

        double[] leverage = weighted.Leverage();
        for (int i = 0; i < weights.Length; i++)
        {
            if (freedom[i] > 0) freedom[i] = Math.Max(1 - leverage[i], ErrorSample.LeastFreedom);
        }
    }
}
