using System.Runtime.CompilerServices;
using HetTest.Core.Fitting;
using HetTest.Core.Methods.Mending;
using HetTest.Core.Numerics;

namespace HetTest.Core.Diagnostics;

/// <summary>
/// Fits the log variance of a mended fit's errors, as a constant and some effects. It is a restricted likelihood fit
/// with Student's t errors, by scoring, and gives the rows that are left out no say at all.
/// </summary>
internal sealed class SpreadFit
{
    private const int MostTurns = 60;

    // The root mean square step in log variance at which the fit has settled.
    private const double Settled = 0.005;

    // The largest mean step in log variance. One row may ask for a multiple of it.
    private const double LargestStep = 3;
    private const double OneRowMultiple = 30;

    // Rows times columns squared. Beyond it, the mean is known so well that weights would not move the residuals.
    private const double MostRefitWork = 2e6;

    // A standard deviation of a millionth of the typical one stands for none at all.
    private static readonly double LowestLogVariance = 2 * Math.Log(1e-6);

    private readonly MendedFit mended;
    private readonly RowSubset subset;
    private readonly ErrorTails tails;
    private readonly bool[] isLeftOut;
    private readonly double[] residuals;
    private readonly double[] logVariances;
    private readonly double[] scores;
    private readonly double[] remaining;
    private readonly int includedCount;
    private readonly IReadOnlyList<SpreadEffect> effects;
    private double constant;

    /// <param name="isLeftOut">For each row of the subset.</param>
    /// <param name="effects">Fresh ones, which it takes over.</param>
    public SpreadFit(
        MendedFit mended,
        RowSubset subset,
        ErrorTails tails,
        bool[] isLeftOut,
        IReadOnlyList<SpreadEffect> effects)
    {
        this.mended = mended;
        this.subset = subset;
        this.tails = tails;
        this.isLeftOut = isLeftOut;
        this.effects = effects;
        includedCount = isLeftOut.Length - Array.FindAll(isLeftOut, isOut => isOut).Length;
        residuals = [.. subset.Of(mended.Fit.Residuals)];
        Vectors.Scale(residuals, 1 / mended.Fit.Scale);
        logVariances = new double[subset.Count];
        scores = new double[subset.Count];
        remaining = Vectors.Filled(subset.Count, 1 - (double)mended.Basis.Length / mended.Fit.Residuals.Length);
        Converge();
    }

    /// <summary>The strongest first.</summary>
    public IReadOnlyList<SpreadEffect> Effects => effects;

    /// <summary>The fitted standard deviation at its 95th percentile among the rows, over its 5th.</summary>
    public double Ratio
    {
        get
        {
            double[] sorted = Array.ConvertAll(logVariances, log => Math.Max(log, LowestLogVariance));
            Array.Sort(sorted);
            return Math.Exp((Sorting.Quantile(sorted, 0.95) - Sorting.Quantile(sorted, 0.05)) / 2);
        }
    }

    /// <summary>The deviance, with a penalty for each effect's form. The smaller, the better.</summary>
    public double Criterion
    {
        [MethodImpl(Simd.Hot)]
        get
        {
            double deviance = effects.Sum(effect => effect.Penalty);
            for (int i = 0; i < residuals.Length; i++)
            {
                double deviation = Deviation(logVariances[i]);
                if (!isLeftOut[i]) deviance += tails.Deviance(residuals[i], deviation);
            }
            return deviance;
        }
    }

    private bool RefitsMean => subset.IsWhole && subset.Count * Math.Pow(mended.Basis.Length, 2) <= MostRefitWork;

    /// <summary>The score test of one more effect.</summary>
    public FTest Test(SpreadEffect effect)
    {
        double explained = effect.Explained(scores);
        int degrees = includedCount - 1 - effects.Sum(known => known.DegreesOfFreedom) - effect.DegreesOfFreedom;
        return FTest.Of(explained, effect.DegreesOfFreedom, Vectors.Dot(scores, scores) - explained, degrees);
    }

    /// <summary>On all the rows, in the mended fit's units.</summary>
    public double[] Residuals() =>
        RefitsMean ? Array.ConvertAll(residuals, e => e * mended.Fit.Scale) : mended.Fit.Residuals;

    /// <summary>One over the standard deviation of each of the <see cref="Residuals"/>, in a fresh array.</summary>
    [MethodImpl(Simd.Hot)]
    public double[] RootWeights()
    {
        double[] values = Vectors.Filled(mended.Fit.Residuals.Length, constant);
        foreach (SpreadEffect effect in effects) effect.AddToAllRows(values);
        double unit = mended.Fit.Scale / tails.ScaleOfNormal;
        for (int i = 0; i < values.Length; i++)
        {
            values[i] = 1 / Math.Max(tails.LeastDeviation, unit * Deviation(values[i]));
        }
        return values;
    }

    private static double Deviation(double logVariance) => Math.Exp(Math.Max(logVariance, LowestLogVariance) / 2);

    [MethodImpl(Simd.Hot)]
    private void Converge()
    {
        double[] before = new double[logVariances.Length];
        for (int turn = 0; turn < MostTurns; turn++)
        {
            logVariances.CopyTo(before, 0);
            if (RefitsMean) RefitMean();
            foreach (SpreadEffect effect in effects) effect.Step(WantedChange(), logVariances);
            double shift = Vectors.Sum(WantedChange()) / scores.Length;
            constant += shift;
            double moved = 0;
            for (int i = 0; i < logVariances.Length; i++)
            {
                logVariances[i] += shift;
                moved += (logVariances[i] - before[i]) * (logVariances[i] - before[i]);
            }
            if (Math.Sqrt(moved / logVariances.Length) < Settled) return;
        }
    }

    /// <summary>Sets the scores, as the change in each row's log variance that it would ask for alone.</summary>
    [MethodImpl(Simd.Hot)]
    private double[] WantedChange()
    {
        double largest = 0;
        for (int i = 0; i < scores.Length; i++)
        {
            double u = residuals[i] / Deviation(logVariances[i]);
            double score = isLeftOut[i] ? 0 : tails.Weight(u) * u * u - remaining[i];
            bool cannotFall = score < 0 && logVariances[i] < LowestLogVariance;
            scores[i] = cannotFall ? 0 : score;
            largest = Math.Max(largest, scores[i]);
        }

        // Far below the right scale, a full step would overshoot.
        double meanScore = Vectors.Sum(scores) / scores.Length;
        double excess = Math.Max(meanScore, largest / OneRowMultiple);
        Vectors.Scale(scores, 1 / Math.Max(tails.Information, excess / LargestStep));
        return scores;
    }

    /// <summary>One weighted regression, which also gives each row's remaining share, 1 − h.</summary>
    [MethodImpl(Simd.Hot)]
    private void RefitMean()
    {
        const double NoSay = 1e-6;
        double[] roots = new double[residuals.Length];
        for (int i = 0; i < roots.Length; i++)
        {
            double deviation = Deviation(logVariances[i]);
            double say = isLeftOut[i] ? NoSay : Math.Sqrt(tails.Weight(residuals[i] / deviation));
            roots[i] = say / deviation;
        }
        double[][] weighted = Orthonormal.Weighted(mended.Basis, roots);
        Vectors.Multiply(residuals, residuals, roots);
        Orthonormal.Residualize([.. weighted], residuals);
        double[] leverage = HatProducts.Diagonal(weighted, roots.Length);
        for (int i = 0; i < roots.Length; i++)
        {
            residuals[i] /= roots[i];
            remaining[i] = 1 - leverage[i];
        }
    }
}
