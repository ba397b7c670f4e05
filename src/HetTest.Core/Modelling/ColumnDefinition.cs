using HetTest.Core.Modelling.Formulas;
using HetTest.Core.Numerics;

namespace HetTest.Core.Modelling;

/// <summary>One level of a category.</summary>
/// <param name="Code">Its index among the category's levels; the baseline's is 0.</param>
internal sealed record LevelChoice(Variable Category, int Code);

/// <summary>
/// What a column of a design matrix is, on any rows: the product of some numbers in the rows that have some levels,
/// and 0 in the others. The constant has neither.
/// </summary>
/// <param name="Term">Null for the constant.</param>
internal sealed record ColumnDefinition(
    string Name,
    Term? Term,
    IReadOnlyList<Variable> Numbers,
    IReadOnlyList<LevelChoice> Levels)
{
    public static readonly ColumnDefinition Intercept = new(ModelColumn.InterceptName, null, [], []);

    /// <summary>In an interaction with a category, levels that lack rows can make a column redundant.</summary>
    public bool MayBeRedundant => Levels.Count > 0 && Levels.Count + Numbers.Count > 1;

    private string ProductName => Wording.Quote(new Term(Numbers).Name);

    /// <param name="codesOf">Gives a category's codes in these rows.</param>
    /// <param name="takesLogarithms">For the Power variance function: the log of the product.</param>
    public double[] Values(ModelRows rows, Func<Variable, int[]> codesOf, bool takesLogarithms)
    {
        double[] values = Numbers.Count == 0 ? Vectors.Filled(rows.Count, 1) : Product(rows);
        if (takesLogarithms && Numbers.Count > 0) rows.TakeLogarithms(values, () => ProductName);
        for (int j = 0; j < Levels.Count; j++) KeepLevel(values, codesOf(Levels[j].Category), Levels[j].Code);
        return values;
    }

    private static void KeepLevel(double[] values, int[] codes, int code)
    {
        for (int i = 0; i < values.Length; i++)
        {
            if (codes[i] != code) values[i] = 0;
        }
    }

    private double[] Product(ModelRows rows)
    {
        double[] product = rows.Numbers(Numbers[0]);
        if (Numbers.Count == 1) return product;
        for (int j = 1; j < Numbers.Count; j++) Vectors.Multiply(product, product, rows.Numbers(Numbers[j]));
        int huge = Array.FindIndex(product, value => !double.IsFinite(value));
        if (huge < 0) return product;
        throw new HetTestException(ErrorId.InfiniteValue,
            $"{ProductName} is infinite in row {rows.SourceRow(huge)}. Express its columns in larger units.");
    }
}

/// <summary>A column of a design matrix. Its values are made on demand, so that no matrix is held twice.</summary>
/// <param name="Values">Makes a fresh array, without weights.</param>
/// <param name="Definition">Null for a column that no formula gives, such as the fitted values.</param>
internal sealed record ModelColumn(string Name, Func<double[]> Values, ColumnDefinition? Definition = null)
{
    public const string InterceptName = "Intercept";
    public const string FittedName = "fitted value";

    /// <summary>Makes the values of some rows alone; null where that would be no cheaper.</summary>
    public Func<int[], double[]>? ValuesAt { get; init; }

    /// <summary>A number as it stands, whether or not a model has it.</summary>
    public static ModelColumn Of(Variable number, Frame frame) =>
        new(number.Name, () => frame.Numbers(number), new(number.Name, new([number]), [number], []))
        {
            ValuesAt = rows => frame.Part(rows).Numbers(number),
        };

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
