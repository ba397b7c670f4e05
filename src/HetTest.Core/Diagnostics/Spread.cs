using System.Globalization;
using HetTest.Core.Diagnostics.Spreads;
using HetTest.Core.Modelling;
using HetTest.Core.Numerics;
using HetTest.Core.Search.Spreads;

namespace HetTest.Core.Diagnostics;

/// <summary>How the spread changes, and by how much. Every cmdlet's spread ratio comes from here.</summary>
internal sealed class Spread
{
    public const double UsualLevel = 0.95;

    // Limits for normal errors fail long before heavy tails are clear: on 40 rows, half of the samples from Student's t
    // on 3 degrees of freedom pass for normal. This kurtosis makes a ratio 10% more variable than those limits assume.
    private const double MostKurtosis = 3.2;
    private const int FewestForTails = 16;
    private static readonly ShapeExcess SignOfTails = new(Kurtosis: 1.5, Skew: 1.5);

    // On more, the diagnosis finds any tails that matter.
    private const int ManyRows = 10_000;

    private readonly Design design;
    private readonly Workload workload;
    private readonly SpreadEstimator estimator;

    /// <param name="terms">What the spread may change with.</param>
    /// <param name="chosen">Those of them that the search chose.</param>
    public Spread(
        Diagnosis diagnosis, ErrorSample all, List<SpreadTerm> terms, List<SpreadTerm> chosen, Workload workload)
    {
        design = diagnosis.Design;
        this.workload = workload;

        // Whitening leaves only each error's own new part.
        double correlation = diagnosis.Mean.Whitening?.Correlation ?? 0;
        Unit = design.LeastSquares.Unit * diagnosis.Mean.Fit.Scale / Math.Sqrt(1 - correlation * correlation);

        Outliers = diagnosis.OutlierIndexes;
        ErrorSample ordinary = all.Without(Outliers);
        Chosen = chosen;

        // A far row among normal errors is a typo. Among heavy tails it is part of the spread, and leaving it out
        // would shrink the noisy rows' most. Student's t bounds its say.
        (bool areHeavy, bool mayBeHeavy) = design.N > ManyRows
            ? (diagnosis.Caveats.Any(caveat => caveat is HeavyTails), false)
            : SignsOfTails(ordinary);
        Errors = areHeavy && double.IsFinite(all.Nu) ? all : ordinary;
        AreErrorsNormal = !all.AreCoarse && !areHeavy && !mayBeHeavy && diagnosis.OutlierRows.Count == 0;

        Terms = terms.ConvertAll(term => chosen.Find(each => each.Key == term.Key) ?? term);
        estimator = Fit(Chosen);
        Estimate = estimator.Overall(UsualLevel);
        Changes = [.. Chosen.Select(estimator.Describe)];
    }

    public ErrorSample Errors { get; }

    /// <summary>That of the errors, in the units of the response.</summary>
    public double Unit { get; }

    public bool AreErrorsNormal { get; }

    /// <summary>The indexes of the rows that no standard deviation counts.</summary>
    public IReadOnlyList<int> Outliers { get; }

    /// <summary>The terms that stand out, or else the strongest alone; the strongest first.</summary>
    public IReadOnlyList<SpreadTerm> Chosen { get; }

    /// <summary>All of them, in the model's order, and each number in the form that fits.</summary>
    public IReadOnlyList<SpreadTerm> Terms { get; }

    /// <summary>The fitted standard deviation at its 95th percentile among the rows, over its 5th.</summary>
    public SpreadEstimate Estimate { get; }

    public double Ratio => Estimate.Value;

    /// <summary>What it does, such as "rises with x", the strongest first.</summary>
    public IReadOnlyList<string> Changes { get; }

    /// <summary>The chosen terms as a formula has them; null if it cannot hold one of them.</summary>
    public string? Text =>
        Chosen.All(term => term.Text is not null) ? string.Join(" + ", Chosen.Select(t => t.Text)) : null;

    /// <summary>Such as "about 2.5 times (1.5 to 4.1)".</summary>
    public static string Times(SpreadEstimate ratio)
    {
        // A further digit shows close limits apart, and on which side of 1 a limit lies.
        bool areClose = ratio.Upper < 1.25 * ratio.Lower;
        string Rounded(double value)
        {
            bool isFine = areClose || value < 1.1;
            string format = value switch { >= 9.95 => "N0", >= 0.095 => isFine ? "0.00" : "0.0", _ => "G2" };
            return value.ToString(format, CultureInfo.InvariantCulture);
        }

        string limits = double.IsFinite(ratio.Upper) ? $"{Rounded(ratio.Lower)} to {Rounded(ratio.Upper)}"
            : ratio.Lower > 0 ? $"at least {Rounded(ratio.Lower)}, with no upper limit"
            : "with no limits";
        return $"about {Rounded(ratio.Value)} times ({limits})";
    }

    public SpreadEstimate EstimateAt(double level) => level == UsualLevel ? Estimate : estimator.Overall(level);

    /// <summary>These terms together.</summary>
    public SpreadEstimator Fit(IReadOnlyList<SpreadTerm> terms) =>
        estimator is not null && terms.Count == Chosen.Count && terms.All(Chosen.Contains)
            ? estimator
            : new(design, Errors, AreErrorsNormal, [.. terms], workload);

    /// <summary>One sentence.</summary>
    /// <param name="estimate">In place of that at the usual level.</param>
    public string Finding(bool isCertain, SpreadEstimate? estimate = null)
    {
        string change = Changes.Count == 0 ? "changes" : string.Join(" and ", Changes);
        string subject = isCertain ? "The spread" : "If the change is real, the spread";
        string size = Ratio switch
        {
            < 1.05 => "but by less than 5% over most of the rows",
            < SpreadEstimate.Boundless => $"{Times(estimate ?? Estimate)} from the quietest rows to the noisiest",
            _ => "and the quietest rows have next to none",
        };
        return $"{subject} {change}, {size}.";
    }

    private (bool AreHeavy, bool MayBeHeavy) SignsOfTails(ErrorSample errors)
    {
        if (errors.DegreesOfFreedom < FewestForTails) return (false, false);
        LogVarianceFit fit = new(errors, [.. Chosen.Select(term => term.Values())], tolerance: 0.01, workload);
        int[] rows = [.. Enumerable.Range(0, errors.Count).Where(row => errors.Freedom[row] > 0)];
        double[] squares = SpreadTerm.Pick(fit.Squares, rows);

        // Its mean is 3 for any number of normal errors.
        double kurtosis = (rows.Length + 2) * Vectors.Dot(squares, squares) / Math.Pow(Vectors.Sum(squares), 2);
        return (ShapeExcess.Of(Array.ConvertAll(rows, fit.Standardized)).Exceeds(SignOfTails), kurtosis > MostKurtosis);
    }
}
