using System.Globalization;

namespace HetTest.Core.Diagnostics;

/// <summary>How the spread changes, and by how much.</summary>
/// <param name="Ratio">The fitted standard deviation at its 95th percentile among the rows, over its 5th.</param>
/// <param name="Changes">What it does, such as "rises with x", the strongest first.</param>
internal sealed record Spread(double Ratio, IReadOnlyList<string> Changes)
{
    // Beyond this, some rows have next to no spread, and the figure means nothing.
    private const double Boundless = 1e5;

    /// <summary>One sentence.</summary>
    public string Finding(bool isCertain)
    {
        string change = Changes.Count == 0 ? "changes" : string.Join(" and ", Changes);
        string subject = isCertain ? "The spread" : "If the change is real, the spread";
        return $"{subject} {change}, {Size}.";
    }

    private string Size => Ratio switch
    {
        < 1.05 => "but by less than 5% over most of the rows",
        < 10 => Times("0.0"),
        < Boundless => Times("N0"),
        _ => "and the quietest rows have next to none",
    };

    private string Times(string format) =>
        $"about {Ratio.ToString(format, CultureInfo.InvariantCulture)} times from the quietest rows to the noisiest";
}
