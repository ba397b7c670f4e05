using System.Collections;
using System.Management.Automation;
using HetTest.Core;
using HetTest.Core.Analyses;

namespace HetTest.PowerShell;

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
