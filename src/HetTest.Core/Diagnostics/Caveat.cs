using System.Globalization;
using HetTest.Core.Modelling;
using HetTest.Core.Search.Curves;

namespace HetTest.Core.Diagnostics;

/// <summary>Something in the data that can mislead a test of constant variance.</summary>
internal abstract record Caveat : Notice
{
    /// <summary>What scripts see in Caveats, so no type here may be renamed.</summary>
    public string Code => GetType().Name;

    /// <summary>False for a mere sign of it: enough to ask for a second opinion, but not to tell the user of.</summary>
    public bool IsClear { get; init; } = true;

    /// <summary>A clause, without a capital or a full stop.</summary>
    public abstract string Cause { get; }

    /// <summary>A sentence, or nothing.</summary>
    public virtual string Remedy => "";

    public override string Text => $"{Wording.Capital(Cause)}. {Remedy}".TrimEnd();

    /// <summary>The text of a result's Caveats; null if there are none.</summary>
    public static string? Codes(IEnumerable<Caveat> caveats) =>
        string.Join(",", caveats.Select(caveat => caveat.Code)) is { Length: > 0 } codes ? codes : null;
}

internal sealed record HeavyTails : Caveat
{
    public override string Cause => $"the errors {(IsClear ? "are" : "may be")} heavy-tailed or skewed";

    /// <summary>Whether the response is a column as it stands, and above zero throughout.</summary>
    public static bool LogarithmMayHelp(Frame frame) =>
        frame.Data.Formula.Response is { IsPlain: true } response && frame.Numbers(response).Min() > 0;
}

/// <param name="Rows">Source row numbers, worst first.</param>
internal sealed record Outliers(IReadOnlyList<int> Rows) : Caveat
{
    private const int MostNamed = 5;
    private const int MostListed = 100;

    public override string Cause => Rows.Count == 1
        ? $"row {Rows[0]} is an outlier"
        : $"rows {Wording.List(Rows, row => $"{row}", MostNamed)} are outliers";

    public override string Remedy => Rows.Count == 1 ? "Check it for a typo." : "Check them for typos.";

    /// <summary>The text of a result's OutlierRows; null if there are none.</summary>
    public static string? List(IReadOnlyList<int> rows) =>
        rows.Count == 0 ? null : string.Join(",", rows.Take(MostListed));
}

/// <param name="LacksFit">Whether what they leave over is their own misfit.</param>
internal sealed record CurvedMean(IReadOnlyList<FoundCurve> Curves, bool LacksFit) : Caveat
{
    public override string Cause =>
        $"the model {(IsClear ? "misses" : "may miss")} {Wording.Phrases(FoundCurve.Describe(Curves))}";

    public override string Remedy => LacksFit
        ? "The rows follow it so closely that what a fitted curve leaves over is its own misfit, not noise, so the " +
            "spread cannot be judged. Give the curve's true form with -Formula."
        : $"Add a term for that with -Formula{Example}, or let Find-RegressionModel choose one.";

    private string Example =>
        Curves.Select(curve => curve.Term).OfType<string>().FirstOrDefault() is { } term ? $", such as {term}" : "";
}

/// <param name="Order">What orders the rows; null for the order in which they came.</param>
/// <param name="IsOrderGiven">Whether -OrderBy named it.</param>
internal sealed record SerialCorrelation(double Correlation, string? Order, bool IsOrderGiven) : Caveat
{
    public override string Cause =>
        $"the errors {(IsClear ? "are" : "may be")} correlated from one {Step} to the next " +
        $"({Correlation.ToString("0.00", CultureInfo.InvariantCulture)})";

    public override string Remedy => (Order, IsOrderGiven) switch
    {
        (null, _) => "If the rows are in time order, name the time with -OrderBy.",
        (_, false) => $"{Remedies}, each with -OrderBy {CodeText.Argument(Order)}.",
        _ => $"{Remedies}.",
    };

    private static string Remedies =>
        "For standard errors, use -Covariance NeweyWest; and to date a shift in level, Find-RegressionModel";

    private string Step => Order is null ? "row" : $"value of {Order}";
}

internal sealed record OtherShape : Caveat
{
    public override string Cause => "the spread seems to change, but not as a plain trend in the variance predictors";
}
