using System.Management.Automation;
using HetTest.Core;

namespace HetTest.PowerShell;

internal static class Errors
{
    public static HetTestException InvalidParameter(string message) => new(ErrorId.InvalidParameter, message);

    public static HetTestException OutOfMemory(OutOfMemoryException exception) => new(
        ErrorId.LimitExceeded,
        "There is not enough memory for this call. Use fewer rows, predictors or levels, or a machine with more.",
        exception);

    public static string InGroup(string? group, string message) =>
        group is null ? message : $"Group {Wording.Quote(group)}: {message}";

    /// <summary>The record's target is the group, if there is one.</summary>
    public static ErrorRecord ToRecord(HetTestException error, string? group = null) =>
        ToRecord(error, InGroup(group, error.Message), group);

    public static ErrorRecord ToRecord(HetTestException error, string message, object? target) =>
        new(new InvalidOperationException(message, error.InnerException), $"{error.Id}", CategoryOf(error.Id), target);

    private static ErrorCategory CategoryOf(ErrorId id) => id switch
    {
        ErrorId.InvalidParameter or ErrorId.UnknownMethod or ErrorId.UnknownTerm => ErrorCategory.InvalidArgument,
        ErrorId.NegativeVariance or ErrorId.NotApplicable => ErrorCategory.InvalidArgument,
        ErrorId.SingularRestriction => ErrorCategory.InvalidArgument,
        ErrorId.InvalidFormula or ErrorId.InvalidRestriction => ErrorCategory.ParserError,
        ErrorId.LimitExceeded => ErrorCategory.LimitsExceeded,
        ErrorId.FileNotFound or ErrorId.UnknownColumn or ErrorId.UnknownWorksheet => ErrorCategory.ObjectNotFound,
        ErrorId.UnknownLevel or ErrorId.UnknownGroup => ErrorCategory.ObjectNotFound,
        ErrorId.UnreadableFile => ErrorCategory.ReadError,
        ErrorId.InvalidInputObject => ErrorCategory.InvalidType,
        ErrorId.NoMaximum or ErrorId.UndefinedStatistic or ErrorId.LeverageOne => ErrorCategory.InvalidResult,
        ErrorId.NoSolution => ErrorCategory.InvalidResult,
        ErrorId.OutputExists => ErrorCategory.ResourceExists,
        ErrorId.CannotWrite => ErrorCategory.WriteError,
        _ => ErrorCategory.InvalidData,
    };
}
