using System.Management.Automation;
using HetTest.Core;
using HetTest.Core.Analyses;
using HetTest.Core.Fitting;
using HetTest.Core.Modelling;
using Kind = HetTest.Core.Fitting.Covariance;

namespace HetTest.PowerShell.Commands;

/// <summary>A cmdlet with a choice of standard errors, and of their degrees of freedom.</summary>
public abstract class CovarianceCommand : ModelCommand
{
    private int? lag;

    private protected CovarianceCommand()
    {
    }

    [Parameter]
    [ValidateSet("Classical", "HC0", "HC1", "HC2", "HC3", "HC4", "HC4m", "HC5", "CR1", "CR2", "NeweyWest")]
    public string? Covariance { get; set; }

    [Parameter, ValidateNotNullOrEmpty, ArgumentCompleter(typeof(NameCompleter))]
    [OneColumn("HetTest has no two-way clustering. Choose the coarser column, or one that holds the combinations.")]
    public string? Cluster { get; set; }

    [Parameter, ValidateRange(0, int.MaxValue)]
    public int Lag { get => lag ?? 0; set => lag = value; }

    [Parameter, ValidateNotNullOrEmpty, ArgumentCompleter(typeof(NameCompleter))]
    [OneColumn("To order by a date and a time, write -OrderBy 'Date + Time'.")]
    public string? OrderBy { get; set; }

    [Parameter, ValidateSet("Residual", "Satterthwaite")]
    public string? DegreesOfFreedomMethod { get; set; }

    /// <summary>The kind that is named, or that -Cluster or -Lag implies; null if none is.</summary>
    private protected Covariance? ToKind()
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
        if (kind != Kind.NeweyWest) Streams.WarnIfGiven("it needs -Covariance NeweyWest", nameof(Lag));
        return kind;
    }

    private protected FitOptions ToFitOptions(Estimator estimator, Covariance? kind)
    {
        FitOptions options = new(estimator, kind ?? FitOptions.DefaultCovariance(estimator))
        {
            Lag = lag,
            DegreesMethod = DegreesOfFreedomMethod is { } name ? Arguments.Choice<DegreesMethod>(name) : null,
        };
        if (kind == Kind.NeweyWest && lag > Limits.Lag)
        {
            WriteWarning(
                $"-Lag is above the limit of {Limits.Lag}. It is used, but so long a lag makes intervals too narrow " +
                "unless the rows are very many. Leave it out to have it chosen.");
        }
        if (options.OverridesDegreesMethod)
        {
            Streams.WarnIfGiven($"{options.Covariance} has its own", nameof(DegreesOfFreedomMethod));
        }
        return options;
    }

    private protected ModelRequest AddColumnsTo(ModelRequest request) =>
        request with { Cluster = Cluster, OrderBy = OrderBy };

    private Covariance? Implied()
    {
        if (Cluster is not null) return Kind.CR2;
        return lag is null ? null : Kind.NeweyWest;
    }
}
