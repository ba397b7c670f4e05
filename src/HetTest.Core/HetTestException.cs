namespace HetTest.Core;

/// <summary>The names are the error ids that scripts see, so none may be renamed.</summary>
internal enum ErrorId
{
    // The call
    InvalidParameter,
    InvalidFormula,
    UnknownMethod,
    UnknownTerm,
    LimitExceeded,

    // The source
    FileNotFound,
    UnreadableFile,
    MalformedRow,
    UnknownWorksheet,
    UnknownColumn,
    DuplicateColumn,
    MangledInput,
    InvalidInputObject,

    // The cells
    NotANumber,
    AmbiguousFormat,
    MixedFormats,
    InfiniteValue,
    InvalidValue,
    TooManyLevels,

    // The model
    NoRows,
    TooFewRows,
    ConstantResponse,
    PerfectFit,
    ConstantPredictor,
    CollinearPredictors,
    NonPositiveVariancePredictor,
    NegativeVariance,
    NoMaximum,
    LeverageOne,
    NotApplicable,
    UndefinedStatistic,
    TooFewClusters,
    InvalidRestriction,
    SingularRestriction,

    // A fit that is used again
    InvalidFit,
    UnsupportedVersion,
    UnknownLevel,
    UnknownGroup,
    MissingCell,
    NoSolution,

    // Files that are written
    OutputExists,
    CannotWrite,
}

/// <summary>A fault in the user's call or data. The message names the cause and the remedy.</summary>
internal sealed class HetTestException(ErrorId id, string message, Exception? inner = null) : Exception(message, inner)
{
    public ErrorId Id { get; } = id;
}
