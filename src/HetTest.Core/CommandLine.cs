namespace HetTest.Core;

/// <summary>A call of a cmdlet, from which a next step can be derived and shown ready to paste.</summary>
/// <param name="Arguments">Each parameter's name, with its value as code; null for a switch.</param>
/// <param name="TakesPipedRows">Whether the rows came as objects, for which $rows then stands.</param>
internal sealed record CommandLine(
    string Command,
    IReadOnlyList<(string Name, string? Code)> Arguments,
    bool TakesPipedRows)
{
    public CommandLine For(string command) => this with { Command = command };

    /// <summary>Sets a parameter to text, or to a list of texts.</summary>
    public CommandLine With(string parameter, params string[] values) =>
        WithCode(parameter, CodeText.Arguments(values));

    public CommandLine WithSwitch(string parameter) => WithCode(parameter, null);

    public CommandLine WithCode(string parameter, string? code) =>
        this with { Arguments = [.. Without(parameter).Arguments, (parameter, code)] };

    public CommandLine Without(params string[] parameters) =>
        this with { Arguments = [.. Arguments.Where(argument => !parameters.Contains(argument.Name))] };

    public override string ToString()
    {
        IEnumerable<string> arguments = Arguments.Select(argument => $" -{argument.Name} {argument.Code}".TrimEnd());
        return (TakesPipedRows ? "$rows | " : "") + Command + string.Concat(arguments);
    }
}
