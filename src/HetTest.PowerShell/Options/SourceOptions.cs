using System.Globalization;
using System.Management.Automation;
using HetTest.Core;
using HetTest.Core.Input;

namespace HetTest.PowerShell;

/// <summary>Where the rows come from, and how their cells are written.</summary>
internal sealed class SourceOptions
{
    public string? Path { get; set; }

    public string? LiteralPath { get; set; }

    public string? Delimiter { get; set; }

    public object? Encoding { get; set; }

    public string? WorksheetName { get; set; }

    public CultureInfo? Culture { get; set; }

    public string[] MissingValue { get; set; } = [];

    public CellOptions ToCellOptions()
    {
        if (Culture is not { Name.Length: > 0 } || IsKnown(Culture)) return new(Culture, MissingValue);
        throw Errors.InvalidParameter(
            $"-Culture {Wording.Quote(Culture.Name)} is not known on this machine. " +
            "Give a name such as en-US, en-GB or de-DE.");
    }

    /// <summary>Null if the rows come as objects.</summary>
    public DataFile? ToFile(PSCmdlet cmdlet, CommandStreams streams)
    {
        bool hasObjects = cmdlet.MyInvocation.ExpectingInput || streams.IsGiven("InputObject");
        if (new[] { Path is not null, LiteralPath is not null, hasObjects }.Count(isGiven => isGiven) > 1)
        {
            throw Errors.InvalidParameter(
                "The rows are given twice. Use only one of -Path, -LiteralPath, and the pipeline or -InputObject.");
        }
        if ((Path ?? LiteralPath) is not { } path)
        {
            streams.WarnIfGiven("it applies only to -Path", nameof(Delimiter), nameof(Encoding), nameof(WorksheetName));
            return null;
        }
        string resolved = FileArguments.Resolve(cmdlet, path, isLiteral: Path is null);
        return new(resolved, FileArguments.Delimiter(Delimiter), FileArguments.Encoding(Encoding), WorksheetName);
    }

    /// <summary>
    /// .NET makes up a culture for any well-formed name, so a typing error would pass. Some real names are listed only
    /// with their script, as zh-CN is under zh-Hans; those are known by their parent.
    /// </summary>
    private static bool IsKnown(CultureInfo culture) => CultureInfo.GetCultures(CultureTypes.AllCultures).Any(known =>
        known.Name == culture.Name || (known.Parent.Name.Contains('-') && known.Parent.Equals(culture.Parent)));
}
