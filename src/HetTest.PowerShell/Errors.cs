using System.Management.Automation;
using HetTest.Core;

namespace HetTest.PowerShell;

internal static class Errors
{
    public static HetTestException InvalidParameter(string message) => new(ErrorId.InvalidParameter, message);

    public static string InGroup(string? group, string message) => group is null ? message : $"Group {Wording.Quote(group)}: {message}";

    /// <summary>The record's target is the group, if there is one.</summary>
    public static ErrorRecord ToRecord(HetTestException error, string? group = null) =>
        new(new InvalidOperationException(InGroup(group, error.Message), error.InnerException), error.Id.ToString(), CategoryOf(error.Id), group);

    private static ErrorCategory CategoryOf(ErrorId id) => id switch
    {
        ErrorId.InvalidParameter or ErrorId.UnknownMethod or ErrorId.UnknownTerm or ErrorId.NegativeVariance or ErrorId.NotApplicable => ErrorCategory.InvalidArgument,
        ErrorId.InvalidFormula => ErrorCategory.ParserError,
        ErrorId.LimitExceeded => ErrorCategory.LimitsExceeded,
        ErrorId.FileNotFound or ErrorId.UnknownColumn or ErrorId.UnknownWorksheet => ErrorCategory.ObjectNotFound,
        ErrorId.UnreadableFile => ErrorCategory.ReadError,
        ErrorId.InvalidInputObject => ErrorCategory.InvalidType,
        ErrorId.NoMaximum or ErrorId.UndefinedStatistic or ErrorId.LeverageOne => ErrorCategory.InvalidResult,
        ErrorId.OutputExists => ErrorCategory.ResourceExists,
        ErrorId.CannotWrite => ErrorCategory.WriteError,
        _ => ErrorCategory.InvalidData,
    };
}
