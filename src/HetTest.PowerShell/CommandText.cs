using System.Collections;
using System.Globalization;
using System.Management.Automation;
using System.Management.Automation.Language;
using System.Text;
using HetTest.Core.Data.Cells;

namespace HetTest.PowerShell;

/// <summary>Writes values and calls as PowerShell would read them back.</summary>
internal static class CommandText
{
    public static string Argument(object? value) => value switch
    {
        PSObject wrapper => Argument(wrapper.BaseObject),
        string text when text.Length > 0 && char.IsLetter(text[0]) && text.All(c => char.IsLetterOrDigit(c) || c is '.' or '_' or '-') => text,
        "\t" => "\"`t\"",
        string text => $"'{CodeGeneration.EscapeSingleQuotedStringContent(text)}'",
        IEnumerable list => string.Join(", ", list.Cast<object>().Select(Argument)),
        Encoding encoding => Argument(encoding.WebName),
        CultureInfo culture => Argument(culture.Name),
        _ => CellReader.Label(value),
    };

    public static string Call(string command, IEnumerable<KeyValuePair<string, object>> parameters) => string.Join(" ", [
        command,
        .. parameters.Where(pair => pair.Value is not (null or SwitchParameter { IsPresent: false }))
            .Select(pair => pair.Value is SwitchParameter ? $"-{pair.Key}" : $"-{pair.Key} {Argument(pair.Value)}"),
    ]);
}
