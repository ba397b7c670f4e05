using HetTest.Core.Modelling.Formulas;

namespace HetTest.Core.Modelling;

/// <summary>A column of a design matrix. Its values are made on demand, so that no matrix is held twice.</summary>
/// <param name="Values">Makes a fresh array, without weights.</param>
/// <param name="Definition">Null for a column that no formula gives, such as the fitted values.</param>
internal sealed record ModelColumn(string Name, Func<double[]> Values, ColumnDefinition? Definition = null)
{
    public const string InterceptName = "Intercept";
    public const string FittedName = "fitted value";

    /// <summary>Makes the values of some rows alone; null where that would be no cheaper.</summary>
    public Func<int[], double[]>? ValuesAt { get; init; }

    /// <summary>Null for the constant and the fitted values.</summary>
    public Term? Term => Definition?.Term;

    /// <summary>The numbers and categories that it is made of.</summary>
    public IReadOnlyList<Variable> Variables => Term?.Variables ?? [];

    /// <summary>It is 0 except in the rows that have all of these levels.</summary>
    public IReadOnlyList<LevelChoice> Levels => Definition?.Levels ?? [];

    /// <summary>Whether it is the constant, or is made of categories alone.</summary>
    public bool IsIndicator => Definition is { Numbers.Count: 0 };

    /// <summary>Whether it is made of numbers alone.</summary>
    public bool IsNumber => !IsIndicator && Levels.Count == 0;

    /// <inheritdoc cref="ColumnDefinition.MayBeRedundant"/>
    public bool MayBeRedundant => Definition is { MayBeRedundant: true };
}
