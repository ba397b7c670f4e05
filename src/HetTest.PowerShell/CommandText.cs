using System.Collections;
using System.Globalization;
using System.Management.Automation;
using System.Text;
using HetTest.Core;
using HetTest.Core.Input.Cells;

namespace HetTest.PowerShell;

/// <summary>Rebuilds a call from its parameters: the line that was typed may hold variables, or a password.</summary>
internal static class CommandText
{
    public static CommandLine Of(PSCmdlet cmdlet, Func<string, bool> keeps)
    {
        Dictionary<string, object> bound = cmdlet.MyInvocation.BoundParameters;
        bool hasFile = bound.ContainsKey("Path") || bound.ContainsKey("LiteralPath");
        IEnumerable<(string, string?)> arguments = bound
            .Where(pair => keeps(pair.Key) && pair.Key != "InputObject" && !IsCommon(pair.Key))
            .Where(pair => pair.Value is not (null or SwitchParameter { IsPresent: false }))
            .Select(pair => (pair.Key, pair.Value is SwitchParameter ? null : Code(pair.Value)));
        return new(cmdlet.MyInvocation.MyCommand.Name, [.. arguments], TakesPipedRows: !hasFile);
    }

    private static bool IsCommon(string parameter) =>
        Cmdlet.CommonParameters.Contains(parameter) || Cmdlet.OptionalCommonParameters.Contains(parameter);

    private static string Code(object? value) => value switch
    {
        PSObject wrapper => Code(wrapper.BaseObject),
        string text => CodeText.Argument(text),
        IDictionary table => CodeText.Hashtable(Arguments.Texts(table)),
        IEnumerable list => CodeText.List(list.Cast<object>().Select(Code)),
        Encoding encoding => Code(encoding.WebName),
        CultureInfo culture => Code(culture.Name),
        int or long or double => CellReader.Label(value),
        _ => Code(CellReader.Label(value)),
    };
}
