using System.Runtime.CompilerServices;
using HetTest.Core.Modelling;
using HetTest.Core.Numerics;
using HetTest.Core.Search.Spreads;

namespace HetTest.Core.Diagnostics.Spreads;

/// <summary>A standard deviation, or a ratio of two. A limit that the rows do not set is 0, or infinite.</summary>
/// <param name="PValue">Of a ratio of 1.</param>
internal sealed record SpreadEstimate(double Value, double Lower, double Upper, double PValue)
{
    /// <summary>Beyond this ratio some rows have next to no spread, and the figure means nothing.</summary>
    public const double Boundless = 1e5;

    /// <summary>The rows say nothing of it.</summary>
    public bool IsUnknown => this is { Lower: 0, Upper: double.PositiveInfinity, PValue: 1 };

    public static SpreadEstimate OfLogVariances(double value, double lower, double upper, double pValue)
    {
        double least = Math.Exp(lower / 2);
        double most = Math.Exp(upper / 2);
        return new(
            Math.Exp(value / 2),
            least < 1 / Boundless ? 0 : least,
            most > Boundless ? double.PositiveInfinity : most,
            pValue);
    }

    /// <summary>With limits that take in those of another estimate.</summary>
    public SpreadEstimate Including(SpreadEstimate other) =>
        new(Value, Math.Min(Lower, other.Lower), Math.Max(Upper, other.Upper), Math.Max(PValue, other.PValue));

    public SpreadEstimate Times(double factor) => new(Value * factor, Lower * factor, Upper * factor, PValue);
}

/// <summary>The fit of some terms to the errors, and limits for what follows from it.</summary>
internal sealed class SpreadEstimator
{
    private const double Tolerance = 1e-5;

    // With fewer degrees of freedom for each coefficient, normal errors get the limits of the likelihood.
    private const int FewDegrees = 30;

    // The variance of a log variance, times its degrees of freedom, for normal errors; and weighed by Student's t.
    private const double NormalVariance = 2;
    private const double StudentVariance = 2.4;

    private readonly List<SpreadTerm> terms;
    private readonly List<TermValues> values;
    private readonly LogVarianceFit fit;
    private readonly ProfileLikelihood? profile;
    private readonly bool areNormal;
    private readonly double scoreVariance;
    private readonly Func<List<SpreadTerm>, SpreadEstimator> refit;

    /// <param name="areNormal">Whether the errors may be taken for normal.</param>
    public SpreadEstimator(Design design, ErrorSample errors, bool areNormal, List<SpreadTerm> terms, Workload workload)
    {
        this.terms = terms;
        this.areNormal = areNormal;
        refit = others => new(design, errors, areNormal, others, workload);
        values = terms.ConvertAll(term => term.Values());
        ErrorSample unweighted = errors with { Nu = double.PositiveInfinity };
        fit = new(areNormal ? unweighted : errors, values, Tolerance, workload);

        // Student's t gives no spread at all to rows of which five in six are equal.
        if (!areNormal && fit.HasCollapsed) fit = new(unweighted, values, Tolerance, workload);
        scoreVariance = areNormal ? NormalVariance : RobustScoreVariance();
        if (areNormal && errors.DegreesOfFreedom < FewDegrees * fit.Basis.Rank && !fit.HasCollapsed)
        {
            profile = ProfileLikelihood.IfAffordable(design, errors, values, workload);
        }
    }

    /// <summary>False if some of the terms determine another.</summary>
    public bool KeepsAll => fit.Basis.Rank == 1 + values.Sum(term => term.Width);

    /// <summary>Whether the spread follows one number without turning back, and so has that number's ends.</summary>
    public bool IsOneWay => terms is [NumberTerm only] && only.Turn(values[0], place => Effect(only, place)) is null;

    /// <summary>Each row's say in an average: its freedom, unless it has next to no spread.</summary>
    private double[] Shares => field ??= fit.HasCollapsed
        ? [.. fit.Errors.Freedom.Select((freedom, row) => fit.LogVariances[row] < LogVarianceFit.Lowest ? 0 : freedom)]
        : fit.Errors.Freedom;

    public TermValues ValuesOf(SpreadTerm term) => values[terms.IndexOf(term)];

    public string Describe(SpreadTerm term) => term.Describe(ValuesOf(term), place => Effect(term, place));

    /// <summary>A term's part in the log variance.</summary>
    public double Effect(SpreadTerm term, Place place)
    {
        double[] weights = Weights(term, place.Values);
        return profile?.Estimate(weights) ?? Vectors.Dot(fit.Basis.Direction(0, weights), fit.Coordinates);
    }

    /// <summary>The standard deviation at one place over that at another. Its limits allow for a rival form.</summary>
    public SpreadEstimate Ratio(SpreadTerm term, Place from, Place to, double level)
    {
        SpreadEstimate ratio = Ratio(Weights(term, to.Less(from)), level);
        if (term is not NumberTerm { Rival: { } rival }) return ratio;

        SpreadEstimator other = refit(terms.ConvertAll(each => each == term ? rival : each));
        (Place first, Place last) = rival.Steps(other.ValuesOf(rival)).Single();
        if (!first.Name.Equals(from.Name)) (first, last) = (last, first);
        return ratio.Including(other.Ratio(rival, first, last, level));
    }

    /// <summary>The standard deviation at its 95th percentile among the rows, over that at its 5th.</summary>
    public SpreadEstimate Overall(double level)
    {
        if (IsOneWay && terms[0].Steps(values[0]).Single() is var (first, last))
        {
            bool rises = Effect(terms[0], last) >= Effect(terms[0], first);
            return rises ? Ratio(terms[0], first, last, level) : Ratio(terms[0], last, first, level);
        }

        double[] Row(int row) => [.. values.SelectMany(term => term.At(row))];
        Place[] ends = Place.AtQuantiles(fit.LogVariances, NumberTerm.Percentiles, Row);
        double[] weights = ends[1].Less(ends[0]);
        SpreadEstimate ratio = Ratio(weights, level);
        if (weights.Length < 2) return ratio;

        // The ends were picked for being far apart, so Bonferroni's rule lowers the lower limit.
        return ratio with { Lower = Ratio(weights, 1 - (1 - level) / weights.Length).Lower };
    }

    /// <summary>
    /// The standard deviation at each place, with the other terms at their averages. Without a profile, its limits are
    /// those of a sample with Satterthwaite's degrees of freedom.
    /// </summary>
    /// <param name="outliers">The rows that do not count in it.</param>
    public IEnumerable<SpreadEstimate> Deviations(
        SpreadTerm term,
        IEnumerable<Place> places,
        IReadOnlyList<int> outliers,
        double level)
    {
        // What a robust fit finds is a scale. The root mean square makes a standard deviation of it.
        double[] shares = [.. Shares];
        foreach (int row in outliers) shares[row] = 0;
        double meanSquare = areNormal ? 1 : Average(t => t * t, shares);
        double ofSquares = areNormal ? 0 : Average(t => Math.Pow(t * t / meanSquare - 1, 2), shares);
        double[] averages = [.. values.SelectMany(each => each.Averages())];
        double added = Math.Max(0, ofSquares / Vectors.Sum(shares) - Variance(fit.Basis.Direction(1, averages)));

        foreach (Place place in places)
        {
            double[] weights = Weights(term, place.Values, averages);
            double[] direction = fit.Basis.Direction(1, weights);
            double estimate = Vectors.Dot(direction, fit.Coordinates) + Math.Log(meanSquare);
            double degrees = 2 / (Variance(direction) + added);
            yield return profile?.Deviation(weights, degrees, level)
                ?? OfTwoSamples(estimate, multiple: 1, degrees, double.PositiveInfinity, level);
        }
    }

    /// <summary>For a multiple of the logarithm of a ratio of two variances with these degrees of freedom.</summary>
    public static SpreadEstimate OfTwoSamples(
        double estimate,
        double multiple,
        double numerator,
        double denominator,
        double level)
    {
        const double Fewest = 0.2;
        const double Most = 1e8;
        bool isKnown = numerator > Fewest && denominator > Fewest;
        if (!isKnown) return new(Math.Exp(estimate / 2), 0, double.PositiveInfinity, 1);

        FDistribution f = new(Math.Min(numerator, Most), Math.Min(denominator, Most));
        double lower = estimate - multiple * Math.Log(f.UpperCritical((1 - level) / 2));
        double upper = estimate - multiple * Math.Log(f.LowerCritical((1 - level) / 2));
        double statistic = Math.Exp(estimate / multiple);
        double tail = Math.Min(f.UpperTail(statistic), f.LowerTail(statistic));
        return SpreadEstimate.OfLogVariances(estimate, lower, upper, Math.Min(1, 2 * tail));
    }

    /// <summary>The multiples of all coefficients, of which one term's are given.</summary>
    private double[] Weights(SpreadTerm term, double[] own, double[]? others = null)
    {
        double[] weights = others?.ToArray() ?? new double[values.Sum(each => each.Width)];
        own.CopyTo(weights, terms.Take(terms.IndexOf(term)).Sum(each => each.Width));
        return weights;
    }

    /// <summary>
    /// Without a profile, the rows that raise the estimate and those that lower it count as two samples, each with the
    /// degrees of freedom that its share of the variance implies. For a category's levels that is the exact F test.
    /// </summary>
    private SpreadEstimate Ratio(double[] weights, double level)
    {
        if (Vectors.MaxAbs(weights) == 0) return new(1, 1, 1, 1);
        if (profile is not null) return profile.Ratio(weights, level);

        double[] direction = fit.Basis.Direction(0, weights);
        using RowBuffer buffer = new(fit.Errors.Count);
        Span<double> influence = buffer.Values;
        fit.Basis.Combine(direction, influence);
        double multiple = 0;
        double raising = 0;
        for (int i = 0; i < influence.Length; i++)
        {
            if (influence[i] <= 0) continue;
            multiple += influence[i] * Math.Sqrt(fit.Errors.Freedom[i]);
            raising += influence[i] * influence[i];
        }
        multiple = Math.Max(multiple, 1e-3);
        double share = raising / Vectors.Dot(influence, influence);
        double degrees = 2 * multiple * multiple / Variance(direction);
        double estimate = Vectors.Dot(direction, fit.Coordinates);
        return OfTwoSamples(estimate, multiple, degrees / share, degrees / (1 - share), level);
    }

    private double Variance(double[] direction) => scoreVariance * Vectors.Dot(direction, direction);

    /// <summary>
    /// The variance of a row's score, over the square of its slope. Under skew, the error of the fitted mean moves the
    /// scores as well (Huber, 1981, section 6.4). Few rows understate it, so that of normal errors is the least.
    /// </summary>
    private double RobustScoreVariance()
    {
        ErrorSample errors = fit.Errors;
        bool isStudent = double.IsFinite(errors.Nu);
        double Damping(double t) => isStudent ? errors.Nu / (errors.Nu + t * t) : 1;
        double Psi(double t) => errors.Weight(t * t) * t;

        double slope = Average(t => t * Psi(t) * Damping(t));
        double skew = Average(t => 2 * Psi(t) * Damping(t)) / Average(t => errors.Weight(t * t) * (2 * Damping(t) - 1));
        double variance = Average(t => Math.Pow(Psi(t) * (t - skew) - 1, 2)) / (slope * slope);
        double allowance = 1 + 3.0 * fit.Basis.Rank / errors.DegreesOfFreedom;
        return allowance * Math.Max(isStudent ? StudentVariance : NormalVariance, variance);
    }

    /// <summary>Of a function of the standardized residuals.</summary>
    [MethodImpl(Simd.Hot)]
    private double Average(Func<double, double> function, double[]? shares = null)
    {
        shares ??= Shares;
        double sum = 0;
        for (int i = 0; i < shares.Length; i++) sum += shares[i] * function(fit.Standardized(i));
        return sum / Vectors.Sum(shares);
    }
}
