using HetTest.Core.Fitting;

namespace HetTest.Core.Methods.Mending;

/// <summary>A robust fit of one response, rid of the curves and correlation that pass for changing variance.</summary>
/// <param name="Basis">Orthonormal columns of the mended mean.</param>
/// <param name="Whitening">Null unless serial correlation was removed.</param>
internal sealed record MendedFit(
    double[][] Basis,
    StudentFit Fit,
    SpreadScores Scoring,
    IReadOnlyList<FoundCurve> Curves,
    Whitening? Whitening)
{
    private const double StrongCorrelation = 0.3;

    /// <inheritdoc cref="CurvedFit.StrayRow"/>
    public int? StrayRow { get; init; }

    public bool IsMuchChanged => Curves.Any(curve => curve.IsBeyondDoubt) || Whitening?.Correlation > StrongCorrelation;
}

/// <summary>The removal of a first-order serial correlation.</summary>
internal sealed record Whitening(TimeOrder Order, double Correlation)
{
    /// <summary>Prais and Winsten: takes from each value what the one before it predicts.</summary>
    public double[] Apply(double[] values)
    {
        int[] rows = Order.Rows;
        double[] white = new double[values.Length];
        white[rows[0]] = values[rows[0]] * Math.Sqrt(1 - Correlation * Correlation);
        for (int place = 1; place < rows.Length; place++)
        {
            white[rows[place]] = values[rows[place]] - Correlation * values[rows[place - 1]];
        }
        return white;
    }
}
