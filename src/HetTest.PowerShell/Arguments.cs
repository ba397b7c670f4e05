using System.Collections;
using System.Management.Automation;
using HetTest.Core;
using HetTest.Core.Analyses;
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

/// <summary>Refuses text such as '0,5' for a number, which PowerShell would bind as 5.</summary>
[AttributeUsage(AttributeTargets.Property)]
internal sealed class NoDecimalCommaAttribute : ArgumentTransformationAttribute
{
    public override object Transform(EngineIntrinsics engineIntrinsics, object inputData)
    {
        foreach (object? item in LanguagePrimitives.GetEnumerable(inputData) ?? new[] { inputData })
        {
            object? value = item is PSObject wrapper ? wrapper.BaseObject : item;
            if (value is string text && text.Contains(','))
            {
                throw new ArgumentTransformationMetadataException(
                    $"{Wording.Quote(text)} has a comma. " +
                    "Write decimals with a point, as in 0.5, and a list without quotes around it.");
            }
        }
        return inputData;
    }
}

/// <summary>Refuses a list where one column is wanted. The binder's own refusal speaks only of types.</summary>
[AttributeUsage(AttributeTargets.Property)]
internal sealed class OneColumnAttribute(string remedy) : ArgumentTransformationAttribute
{
    public string Remedy => remedy;

    public override object? Transform(EngineIntrinsics engineIntrinsics, object inputData) =>
        (inputData is PSObject wrapper ? wrapper.BaseObject : inputData) switch
        {
            IList { Count: 1 } one => one[0],
            IList list => throw new ArgumentTransformationMetadataException(
                $"It takes one column, but got {list.Count}. {remedy}"),
            _ => inputData,
        };
}

/// <summary>Takes the fits out of an argument. The binder's own refusal would name no remedy.</summary>
internal static class FitArguments
{
    public static IEnumerable<FitOutcome> Outcomes(IEnumerable? values)
    {
        foreach (object? value in values ?? Array.Empty<object>())
        {
            if (value is null) continue;
            PSObject wrapper = PSObject.AsPSObject(value);
            IEnumerable<FitOutcome> fits = wrapper.BaseObject switch
            {
                RegressionFit fit => [fit.Outcome],
                IList list => Outcomes(list),
                _ => throw new HetTestException(ErrorId.InvalidFit, Refusal(wrapper)),
            };
            foreach (FitOutcome fit in fits) yield return fit;
        }
    }

    private static string Refusal(PSObject value)
    {
        if (value.TypeNames.Contains($"Deserialized.{typeof(RegressionFit).FullName}"))
        {
            return "This fit has been through a job, remoting or Export-Clixml, which keep its numbers but not its " +
                "model. Save it with Export-RegressionFit where it is made, and read it with Import-RegressionFit " +
                "where it is needed.";
        }
        if (value.BaseObject is string or FileInfo)
        {
            string import = $"(Import-RegressionFit {CodeText.Argument(value.BaseObject.ToString()!)})";
            return $"-Fit takes a fit, and not the name of a file. Write -Fit {import}.";
        }
        return $"-Fit takes fits, but got an object of type {value.BaseObject.GetType().Name}. " +
            "Give it the results of Get-RegressionFit or Import-RegressionFit as they are.";
    }
}
