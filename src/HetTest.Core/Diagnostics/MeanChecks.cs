using HetTest.Core.Fitting;
using HetTest.Core.Methods.Mending;
using HetTest.Core.Modelling;
using HetTest.Core.Numerics;
using HetTest.Core.Sampling;

namespace HetTest.Core.Diagnostics;

/// <summary>Auto mends on slight evidence, since that costs little. These say whether it is more than slight.</summary>
internal static class MeanChecks
{
    // Some dozens of curves are tried. On a large design only the search's own p-value is at hand.
    private const double SignOfCurve = 4e-3;
    private const double ClearCurve = 5e-4;
    private const double ClearCurveInSubset = 1e-6;

    // In standard errors of a correlation.
    private const double SignOfCorrelation = 2;
    private const double ClearCorrelation = 2.6;

    // A smaller correlation does not matter, however many the rows.
    private const double SmallestCorrelation = 0.1;

    // Of the largest response: a difference that is only rounding.
    private const double TieShare = 1e-12;

    /// <param name="spread">Null for a constant one.</param>
    public static CurvedMean? Curvature(Sample observed, MendedFit mended, SpreadFit? spread)
    {
        if (!mended.Curves.Any(curve => curve.PValue < SignOfCurve)) return null;
        bool isWhole = Mender.For(observed.Block.Design).Regressors.Subset.IsWhole;
        double level = isWhole ? ClearCurve : ClearCurveInSubset;
        List<FoundCurve> clear = [.. mended.Curves.Where(curve => curve.PValue < level)];

        // A noisy stretch, or a run of correlated errors, can look like a curve.
        bool needsRetest = clear.Count > 0 && isWhole && (spread is not null || mended.Whitening is not null);
        if (needsRetest && Retest(observed, mended, spread).UpperTail > level) clear.Clear();
        IEnumerable<FoundCurve> named = clear.Count > 0 ? clear : mended.Curves;
        return new(FoundCurve.Describe(named)) { IsClear = clear.Count > 0 };
    }

    /// <param name="standardized">The errors of the mended fit, over their spread.</param>
    public static SerialCorrelation? Correlation(
        Design design, MendedFit mended, double[] standardized, int[] outliers)
    {
        bool isGiven = design.Frame.Data.Request.OrderBy is not null;
        if (mended.Whitening is { } whitening)
        {
            bool isClear = Exceeds(Math.Abs(whitening.Correlation), ClearCorrelation, design);
            return new(whitening.Correlation, whitening.Order.Name, isGiven) { IsClear = isClear };
        }
        if (Mender.For(design).Order is { IsCertain: true }) return null;

        double inRowOrder = TimeOrder.LagCorrelation(standardized, scale: 1, rows: null);
        if (!Exceeds(inRowOrder, SignOfCorrelation, design) || IsSortedByResponse(design, outliers)) return null;
        return new(inRowOrder, Order: null, IsOrderGiven: false)
        {
            IsClear = Exceeds(inRowOrder, ClearCorrelation, design),
        };
    }

    private static bool Exceeds(double correlation, double standardErrors, Design design) =>
        correlation > Math.Max(SmallestCorrelation, standardErrors / Math.Sqrt(design.N));

    /// <summary>Throughout, or within the runs of rows that have the same predictors; a typo aside.</summary>
    private static bool IsSortedByResponse(Design design, int[] outliers)
    {
        double[] response = design.Unweighted([.. design.LeastSquares.Response]);
        double[] fitted = design.FittedValues();
        double tie = TieShare * Vectors.MaxAbs(response);
        bool Rises(int row) => response[row] >= response[row - 1] - tie;
        bool Falls(int row) => response[row] <= response[row - 1] + tie;
        bool RepeatsPredictors(int row) => Math.Abs(fitted[row] - fitted[row - 1]) <= tie;
        bool AreSorted(List<int> rows) => rows.Count > design.N / 4 && (rows.All(Rises) || rows.All(Falls));
        IEnumerable<int> besideOutliers = outliers.Concat(outliers.Select(row => row + 1));
        List<int> later = [.. Enumerable.Range(1, design.N - 1).Except(besideOutliers)];
        return AreSorted(later) || AreSorted(later.FindAll(RepeatsPredictors));
    }

    /// <summary>The F test of the added columns, after whitening and weighting.</summary>
    private static FTest Retest(Sample observed, MendedFit mended, SpreadFit? spread)
    {
        int n = observed.N;
        int k = observed.Block.Design.K;
        double constantDeviation = mended.Fit.Scale / StudentFit.ScaleOfNormal;
        double[] roots = spread?.RootWeights() ?? Vectors.Filled(n, 1 / constantDeviation);
        double[] explained = mended.Whitening?.Apply(observed.Residuals) ?? [.. observed.Residuals];
        Vectors.AddScaled(explained, -1, spread?.Residuals() ?? mended.Fit.Residuals);
        Vectors.Multiply(explained, explained, roots);
        double[][] added = [.. Orthonormal.Weighted(mended.Basis, roots).Skip(k)];
        return new(HatProducts.Explained(added, explained) / added.Length, added.Length, n - mended.Basis.Length);
    }
}
