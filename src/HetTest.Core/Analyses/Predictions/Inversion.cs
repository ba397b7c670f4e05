using HetTest.Core.Numerics;

namespace HetTest.Core.Analyses.Predictions;

/// <summary>
/// Inverts the band at one response. The estimate is where the curve meets it, and the limits are the nearest points
/// to either side where an edge of the band does.
/// </summary>
internal sealed class Inversion(Section section, Survey survey, double response, InversionFaults faults)
{
    private const double StepGrowth = 1.5;

    private Notice? note;

    public Solution Solve()
    {
        List<double> roots = [.. Roots()];
        if (roots.Count == 0) throw faults.NeverMet();
        if (roots.Count > 1) throw faults.Several(roots);
        double estimate = roots[0];
        Band band = section.BandAt(estimate) ?? throw faults.NoVariance(estimate);
        if (!band.IsFinite) throw faults.Unbounded(estimate);
        if (Beyond(band) > 0) throw faults.OffCenter();

        double step = FirstStep(estimate, band);
        double lower = Limit(estimate, -step, Beyond);
        double upper = Limit(estimate, step, Beyond);
        if (double.IsInfinity(lower) || double.IsInfinity(upper)) throw faults.Unbounded(estimate);
        foreach ((double x, Band elsewhere) in survey.Bands)
        {
            bool isApart = x < lower - step / 1000 || x > upper + step / 1000;
            if (isApart && Beyond(elsewhere) < 0) throw faults.InPieces(lower, upper, x);
        }

        double meanLower = Limit(estimate, -step, BeyondMean);
        double meanUpper = Limit(estimate, step, BeyondMean);
        return new(new(estimate, lower, upper, meanLower, meanUpper, band.Deviation), note);
    }

    private IEnumerable<double> Roots()
    {
        double Miss(double x) => section.CenterAt(x) - response;
        List<CurvePoint> curve = survey.Curve;
        for (int i = 0; i < curve.Count; i++)
        {
            if (curve[i].Y == response) yield return curve[i].X;
            if (i == 0 || !LiesBetween(curve[i - 1].Y, curve[i].Y)) continue;
            double x = Crossing.Between(Miss, curve[i - 1].X, curve[i].X);

            // At a step or a pole, the curve passes the response without meeting it.
            double allowed = 1e-5 * Math.Abs(curve[i].Y - curve[i - 1].Y) + 1e-12 * Math.Abs(response);
            if (Math.Abs(Miss(x)) <= allowed) yield return x;
        }
    }

    private bool LiesBetween(double one, double other) =>
        response > Math.Min(one, other) && response < Math.Max(one, other);

    /// <summary>How far the response lies outside the limits; negative within them.</summary>
    private double Beyond(Band band) => Outside(band.Lower, band.Upper);

    private double BeyondMean(Band band) => Outside(band.MeanLower, band.MeanUpper);

    private double Outside(double lower, double upper) =>
        double.IsFinite(upper - lower) ? Math.Max(lower - response, response - upper) : double.NegativeInfinity;

    /// <summary>A little over half the way to a limit, if the curve were straight and the band even.</summary>
    private double FirstStep(double estimate, Band band)
    {
        double nudge = 1e-6 * survey.Span;
        double slope = Math.Abs(section.CenterAt(estimate + nudge) - band.Center) / nudge;
        double step = 0.3 * (band.Upper - band.Lower) / slope;
        double longest = Math.Max(survey.Span, Math.Abs(estimate - survey.Bands[0].X)) / 16;
        return step > 0 && step < longest ? step : longest;
    }

    /// <summary>Walks from the estimate until the response leaves the band; infinite if it never does.</summary>
    private double Limit(double estimate, double step, Func<Band, double> beyond)
    {
        double BeyondAt(double x) => section.BandAt(x) is { } band ? beyond(band) : double.NaN;
        if (BeyondAt(estimate) >= 0) return estimate;
        double inside = estimate;
        for (; Math.Abs(inside - estimate) < Survey.FarthestReach * survey.Span; step *= StepGrowth)
        {
            double x = inside + step;
            double distance = BeyondAt(x);
            if (distance >= 0) return Crossing.Between(BeyondAt, inside, x);
            if (double.IsNegativeInfinity(distance)) break;
            if (double.IsNaN(distance))
            {
                double edge = Section.Edge(inside, x, trial => !double.IsNaN(BeyondAt(trial)));
                return BeyondAt(edge) >= 0 ? Crossing.Between(BeyondAt, inside, edge) : AtEdge(edge);
            }
            inside = x;
        }
        return step * double.PositiveInfinity;
    }

    private double AtEdge(double edge)
    {
        double limit = Math.Abs(edge) < 1e-15 * survey.Span ? 0 : edge;
        note ??= faults.EndsAt(limit);
        return limit;
    }
}
