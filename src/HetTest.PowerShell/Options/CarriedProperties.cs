using System.Management.Automation;
using HetTest.Core;
using HetTest.Core.Analyses.Predictions;

namespace HetTest.PowerShell;

/// <summary>-Property: columns of the new rows that go on the predictions.</summary>
internal static class CarriedProperties
{
    /// <summary>The result's own properties, and the names that PowerShell keeps for itself.</summary>
    private static readonly HashSet<string> Taken = new(
        [
            .. typeof(RegressionPrediction).GetProperties().Select(property => property.Name),
            "PSObject", "PSBase", "PSAdapted", "PSExtended", "PSTypeNames",
        ],
        StringComparer.OrdinalIgnoreCase);

    public static PredictionOptions AddTo(PredictionOptions options, string[] properties)
    {
        // Only * makes a pattern, since brackets and question marks are common in the names of columns.
        string[] names = Array.FindAll(properties, name => !name.Contains('*'));
        WildcardPattern[] patterns = [.. properties.Except(names).Select(ToPattern)];
        if (Array.Find(names, name => Taken.Contains(name.Trim())) is { } taken)
        {
            throw Errors.InvalidParameter(
                $"-Property {Wording.Quote(taken)} would hide the result's own property of that name. " +
                "Leave it out, or rename the column with Select-Object.");
        }
        return options with
        {
            CarriedColumns = names,
            AlsoCarries = name => !Taken.Contains(name) && patterns.Any(pattern => pattern.IsMatch(name)),
        };
    }

    public static PSObject Attach(RegressionPrediction result, KeyValuePair<string, object?>[] cells)
    {
        PSObject wrapper = new(result);
        PSMemberInfoCollection<PSPropertyInfo> properties = wrapper.Properties;
        foreach (KeyValuePair<string, object?> cell in cells)
        {
            properties.Add(new PSNoteProperty(cell.Key, cell.Value), preValidated: true);
        }
        return wrapper;
    }

    private static WildcardPattern ToPattern(string text) =>
        new(string.Join("*", text.Split('*').Select(WildcardPattern.Escape)), WildcardOptions.IgnoreCase);
}
