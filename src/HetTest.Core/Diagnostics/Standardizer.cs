using System.Runtime.CompilerServices;
using HetTest.Core.Fitting;
using HetTest.Core.Modelling;
using HetTest.Core.Numerics;
using HetTest.Core.Search;
using HetTest.Core.Search.Spreads;

namespace HetTest.Core.Diagnostics;

/// <summary>Puts the <see cref="OutlierRule"/> to a mean's residuals, under any model of their spread.</summary>
internal sealed class Standardizer(MeanFit mean, Subsample sample, Workload workload)
{
    // A lone suspect is this many times as large as any other residual.
    private const double SuspectRatio = 4;

    // The share of the rows with one and the same response, from which they would drag a robust scale towards zero.
    private const double ManyTies = 0.3;
    private const double Tolerance = 0.01;

    // Beyond the rows that it was fitted to, a spread may grow only so many times. Else it excuses most typos in x.
    private const double MostGrowth = 2;

    // Rows times columns. Beyond it, weights would hardly move the mean.
    private const int MostToRefit = 100_000;

    /// <summary>Null unless the response has many ties.</summary>
    private readonly double? leastDeviation = LeastDeviation(sample.SortedResponse) / mean.Fit.Scale;

    /// <summary>A row that must have no say in the spread, which it could bend so far as to hide itself.</summary>
    public int[] Suspects { get; } = mean.Fit.LoneRow(SuspectRatio) is { } row ? [row] : [];

    private int Count => mean.Leverage.Length;

    private ErrorSample All => field ??= AllErrors();

    /// <summary>The errors, for a fit of their spread.</summary>
    public ErrorSample Without(IReadOnlyList<int> rows)
    {
        ErrorSample errors = All.Without(rows) with { Step = sample.RoundingStep / mean.Fit.Scale };
        if (leastDeviation is null) return errors;

        // A mean that is weighed runs through the ties, and leaves them no spread. That of least squares does not.
        double[] weights = Array.ConvertAll(errors.Freedom, freedom => freedom > 0 ? 1.0 : 0);
        double[] residuals = [.. errors.Residuals];
        if (mean.Basis.Length > 0) WeightedStep.Apply(mean.Basis, weights, residuals);
        return errors with { Mean = [], Residuals = residuals, AreCoarse = true };
    }

    private ErrorSample AllErrors()
    {
        double[] freedom = Array.ConvertAll(mean.Leverage, h => h < Design.LeverageOne ? 1 - h : 0);
        double[] residuals = [.. mean.Fit.Residuals];
        Vectors.Scale(residuals, 1 / mean.Fit.Scale);
        double nu = leastDeviation is null ? StudentFit.Nu : double.PositiveInfinity;
        return new((long)Count * mean.Basis.Length <= MostToRefit ? mean.Basis : [], residuals, freedom, nu);
    }

    /// <param name="terms">What the spread changes with.</param>
    [MethodImpl(Simd.Hot)]
    public (double[] Errors, int[] Outliers) Run(List<SpreadTerm> terms)
    {
        double[] errors = new double[Count];
        int degrees = Count - mean.Basis.Length;
        int[] strays = mean.Stray is null ? [] : [mean.Stray.Index];
        if (terms.Count == 0 && leastDeviation is null)
        {
            mean.Scoring.Standardize(mean.Fit.Residuals, mean.Fit.Scale / StudentFit.ScaleOfNormal, errors);
            return (errors, [.. strays.Union(OutlierRule.Find(errors, degrees))]);
        }

        LogVarianceFit fit = new(All.Without(Suspects), terms.ConvertAll(term => term.Values()), Tolerance, workload);
        double[] freedom = fit.WithMeanHeld.Freedom;
        double unit = leastDeviation is null ? 1 / StudentFit.ScaleOfNormal : 1;
        double highest = Noisiest(fit.LogVariances, freedom) + 2 * Math.Log(MostGrowth);
        double Deviation(int row)
        {
            double logVariance = Math.Max(LogVarianceFit.Lowest, Math.Min(highest, fit.LogVariances[row]));
            return Math.Max(leastDeviation ?? 0, unit * Math.Exp(logVariance / 2));
        }

        for (int i = 0; i < errors.Length; i++)
        {
            errors[i] = fit.Residuals[i] / Deviation(i) * Math.Sqrt(freedom[i] > 0 ? 1 / freedom[i] : LeftByCurves(i));
        }

        // The far end of a skewed predictor is no typo if the spread is large enough there.
        bool IsFar(int row) => Math.Abs(mean.Stray!.Residual) / mean.Fit.Scale > OutlierRule.Nearest * Deviation(row);

        // A level's spread is known only from its own rows.
        int levels = 1 + terms.OfType<CategoryTerm>().Sum(term => term.Width);
        int slopes = terms.Where(term => term is not CategoryTerm).Sum(term => term.Width);
        return (errors, [.. strays.Where(IsFar).Union(OutlierRule.Find(errors, degrees / levels - 2 * slopes))]);
    }

    /// <summary>
    /// The share of a row's freedom that curves leave it: one that rests on the row cannot predict it. But a curve to
    /// a row that is far even from the line may be that row's own typo.
    /// </summary>
    private double LeftByCurves(int row) => sample.Design.Leverage[row] switch
    {
        >= Design.LeverageOne => 0,
        > MeanSearch.FarLeverage => 1,
        var straight => Math.Max(0, 1 - mean.Leverage[row]) / (1 - straight),
    };

    /// <summary>The highest log variance of the rows that have a say.</summary>
    [MethodImpl(Simd.Hot)]
    private static double Noisiest(double[] logVariances, double[] freedom)
    {
        double highest = LogVarianceFit.Lowest;
        for (int i = 0; i < freedom.Length; i++)
        {
            if (freedom[i] > 0) highest = Math.Max(highest, logVariances[i]);
        }
        return highest;
    }

    /// <summary>Half the median distance from a tied value, so that the usual miss is no outlier.</summary>
    private static double? LeastDeviation(double[] sorted)
    {
        int span = Math.Max(2, (int)(ManyTies * sorted.Length));
        for (int first = 0; first + span < sorted.Length; first++)
        {
            double common = sorted[first];
            if (common != sorted[first + span]) continue;
            double[] misses = Sorting.Sorted([.. sorted.Select(y => Math.Abs(y - common)).Where(miss => miss > 0)]);
            return misses.Length > 2 ? misses[(misses.Length - 1) / 2] / 2 : 0;
        }
        return null;
    }
}
