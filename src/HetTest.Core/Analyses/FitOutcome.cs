using HetTest.Core.Analyses.FoundModels;
using HetTest.Core.Fitting;
using HetTest.Core.Modelling;
using HetTest.Core.Modelling.Formulas;

namespace HetTest.Core.Analyses;

/// <summary>The statistic and p-value are null where the standard error is zero.</summary>
/// <param name="Degrees">Infinite for the normal distribution.</param>
internal sealed record CoefficientEstimate(
    string Term,
    double Estimate,
    double StandardError,
    double Degrees,
    double? Statistic,
    double? PValue,
    double Lower,
    double Upper);

/// <summary>One value per row used, in the user's units.</summary>
/// <param name="Standardized">NaN for a row with leverage 1.</param>
internal sealed record RowEstimates(
    int[] SourceRows,
    double[] Fitted,
    double[] Residuals,
    double[] Standardized,
    double[] Leverage,
    double[] StandardDeviations);

/// <summary>A fitted model, with what is known of the rows and the call behind it.</summary>
internal sealed record FitOutcome
{
    public required FittedModel Model { get; init; }

    public required FitOptions Options { get; init; }

    public required string Response { get; init; }

    public required CoefficientEstimate[] Coefficients { get; init; }

    public required CoefficientEstimate[] VarianceCoefficients { get; init; }

    public required double RSquared { get; init; }

    public required double LogLikelihood { get; init; }

    public required RowEstimates Observations { get; init; }

    /// <summary>For a fit that was read from a file, whose <see cref="Observations"/> are empty.</summary>
    public ResidualRanks? SavedResiduals { get; init; }

    public required RowsUsed Rows { get; init; }

    /// <summary>For NeweyWest, as given or as chosen.</summary>
    public int? Lag { get; init; }

    public int? ClusterCount { get; init; }

    /// <summary>Notes on the data and the model.</summary>
    public IReadOnlyList<Notice> Notes { get; init; } = [];

    /// <summary>Reasons to distrust the numbers. They are given as warnings too.</summary>
    public IReadOnlyList<Notice> Warnings { get; init; } = [];

    /// <summary>The codes of the caveats that apply. Their texts are among the warnings or the notes.</summary>
    public IReadOnlyList<string> Caveats { get; init; } = [];

    /// <summary>Source rows, worst first.</summary>
    public IReadOnlyList<int> OutlierRows { get; init; } = [];

    /// <summary>Whether a check of the least-squares residuals found that their variance changes.</summary>
    public bool VarianceChanges { get; init; }

    /// <summary>Null unless a search found the model.</summary>
    public SearchOutcome? Search { get; init; }

    public VarianceFunction? Function => Model.Variance?.Function;

    public string? Note => Notice.Join([.. Warnings, .. Notes]);
}
