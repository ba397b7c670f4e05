using System.Collections;
using System.Globalization;
using HetTest.Core;
using HetTest.Core.Analyses;
using HetTest.Core.Fitting;
using HetTest.Core.Fitting.Hypotheses;
using HetTest.Core.Modelling.Formulas;

namespace HetTest.PowerShell;

/// <summary>The parameters that state a hypothesis about coefficients.</summary>
internal sealed class HypothesisOptions
{
    public string[] Term { get; set; } = [];

    public IDictionary? MeanCoefficient { get; set; }

    public IDictionary? VarianceCoefficient { get; set; }

    public string[] Restriction { get; set; } = [];

    public double Alpha { get; set; } = 0.05;

    public Hypothesis ToHypothesis(CovarianceOptions covariance, SimulationOptions simulation, CommandStreams streams)
    {
        Dictionary<string, double> mean = Values(MeanCoefficient, nameof(MeanCoefficient));
        Dictionary<string, double> variance = Values(VarianceCoefficient, nameof(VarianceCoefficient));
        Hypothesis hypothesis = new(mean, variance, Arguments.Alpha(Alpha, streams), simulation.ToPValueOptions())
        {
            Terms = Term,
            Restrictions = Restriction,
        };
        if (mean.Count + variance.Count + Term.Length + Restriction.Length == 0)
        {
            throw Errors.InvalidParameter(
                "No hypothesis was given. Name a term with -Term, write an equation with -Restriction, " +
                "or give values with -MeanCoefficient or -VarianceCoefficient, as in @{ Price = 0 }.");
        }

        // Only the Wald test takes equations.
        Covariance? kind = covariance.ToKind(streams) ?? (Restriction.Length > 0 ? Covariance.HC3 : null);
        if (kind is null)
        {
            if (!hypothesis.PValues.Plan().Simulates) SimulationOptions.WarnThatNothingIsSimulated(streams);
            streams.WarnIfGiven("it needs -Covariance", nameof(covariance.DegreesOfFreedomMethod));
            return hypothesis;
        }
        if (variance.Count > 0)
        {
            throw Errors.InvalidParameter(
                "-VarianceCoefficient needs the likelihood ratio test, but -Covariance, -Cluster, -Lag and " +
                "-Restriction choose the Wald test, which fits no variance model. Test it in a call of its own.");
        }
        const string Reason = "a Wald test takes its p-value from the F distribution";
        if (hypothesis.PValues.Plan().Simulates) streams.WarnIfGiven(Reason, nameof(simulation.PValueMethod));
        streams.WarnIfGiven(Reason, nameof(simulation.Replicates), nameof(simulation.Seed));
        return hypothesis with { Wald = covariance.ToFitOptions(Estimator.LeastSquares, kind, streams) };
    }

    private static Dictionary<string, double> Values(IDictionary? given, string parameter) =>
        Arguments.Texts(given).ToDictionary(pair => pair.Key, pair => Value(pair.Key, pair.Value, parameter));

    private static double Value(string term, string text, string parameter)
    {
        bool isNumber = double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value);
        if (isNumber && Math.Abs(value) < 1e150) return value;
        throw Errors.InvalidParameter(
            $"-{parameter} gives {Wording.Quote(term)} the value {Wording.Quote(text)}. " +
            "Give a finite number, such as 0 or 1.5.");
    }
}
