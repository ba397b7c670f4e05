using HetTest.Core.Analyses;
using HetTest.Core.Fitting;
using HetTest.Core.Modelling;
using Kind = HetTest.Core.Fitting.Covariance;

namespace HetTest.PowerShell;

/// <summary>The parameters that choose the kind of standard errors, and their degrees of freedom.</summary>
internal sealed class CovarianceOptions
{
    public string? Covariance { get; set; }

    public string? Cluster { get; set; }

    public int? Lag { get; set; }

    public string? OrderBy { get; set; }

    public string? DegreesOfFreedomMethod { get; set; }

    /// <summary>The kind that is named, or that -Cluster or -Lag implies; null if none is.</summary>
    public Covariance? ToKind(CommandStreams streams)
    {
        Covariance? kind = Covariance is null ? Implied() : Arguments.Choice<Covariance>(Covariance);
        bool isClustered = kind is Kind.CR1 or Kind.CR2;
        if (isClustered && Cluster is null)
        {
            throw Errors.InvalidParameter($"-Covariance {kind} needs clusters. Name their column with -Cluster.");
        }
        if (!isClustered && Cluster is not null)
        {
            throw Errors.InvalidParameter(
                $"-Covariance {kind} takes no notice of -Cluster. Use CR2, which is the default with it, or CR1.");
        }
        if (kind != Kind.NeweyWest) streams.WarnIfGiven("it needs -Covariance NeweyWest", nameof(Lag));
        return kind;
    }

    public FitOptions ToFitOptions(Estimator estimator, Covariance? kind, CommandStreams streams)
    {
        FitOptions options = new(estimator, kind ?? FitOptions.DefaultCovariance(estimator))
        {
            Lag = Lag,
            DegreesMethod = DegreesOfFreedomMethod is { } name ? Arguments.Choice<DegreesMethod>(name) : null,
        };
        if (options.OverridesDegreesMethod)
        {
            streams.WarnIfGiven($"{options.Covariance} has its own", nameof(DegreesOfFreedomMethod));
        }
        return options;
    }

    public ModelRequest AddColumnsTo(ModelRequest request) => request with { Cluster = Cluster, OrderBy = OrderBy };

    private Covariance? Implied()
    {
        if (Cluster is not null) return Kind.CR2;
        return Lag is null ? null : Kind.NeweyWest;
    }
}
