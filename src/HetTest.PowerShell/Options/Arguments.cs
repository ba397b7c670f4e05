using System.Collections;
using System.Management.Automation;
using HetTest.Core;
using HetTest.Core.Input.Cells;

namespace HetTest.PowerShell;

/// <summary>Checks and conversions that the parameters of several cmdlets need.</summary>
internal static class Arguments
{
    /// <summary>For ValidateSet parameters, whose values are the names of an enum.</summary>
    public static T Choice<T>(string name)
        where T : struct =>
        Enum.TryParse(name, ignoreCase: true, out T value) ? value : throw new ArgumentOutOfRangeException(name);

    public static double Alpha(double alpha, CommandStreams streams)
    {
        if (Probability(alpha, "Alpha", "0.05 for 5%") <= 0.5) return alpha;
        streams.Warn(new Notice(
            $"-Alpha {Wording.Number(alpha)} raises a false alarm more often than not. " +
            "For 95% confidence, write 0.05."));
        return alpha;
    }

    public static double ConfidenceLevel(double level, CommandStreams streams)
    {
        if (Probability(level, "ConfidenceLevel", "0.95 for 95%") >= 0.5) return level;
        streams.Warn(new Notice(
            $"-ConfidenceLevel {Wording.Number(level)} gives intervals that miss more often than not. " +
            "For 95% intervals, write 0.95."));
        return level;
    }

    /// <summary>A hashtable as text, and not by PowerShell's own conversions, for which '1,5' is 15.</summary>
    public static Dictionary<string, string> Texts(IDictionary? table)
    {
        Dictionary<string, string> texts = [];
        foreach (DictionaryEntry entry in table ?? new Hashtable()) texts[Text(entry.Key)] = Text(entry.Value);
        return texts;
    }

    private static string Text(object? value) =>
        CellReader.Label(value is PSObject wrapper ? wrapper.BaseObject : value);

    private static double Probability(double value, string parameter, string example) =>
        value is >= 1e-12 and <= 1 - 1e-12
            ? value
            : throw Errors.InvalidParameter(
                $"-{parameter} must lie between 0 and 1, but is {Wording.Number(value)}. Write {example}.");
}
