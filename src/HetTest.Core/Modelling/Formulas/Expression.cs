using System.Runtime.CompilerServices;
using HetTest.Core.Numerics;

namespace HetTest.Core.Modelling.Formulas;

/// <summary>A calculation on the columns of a row.</summary>
internal abstract class Expression(params Expression[] operands)
{
    public IReadOnlyList<Expression> Operands => operands;

    /// <summary>Whether it is true or false, which count as 1 and 0.</summary>
    public virtual bool IsCondition => false;

    /// <summary>This expression and all those inside it.</summary>
    public IEnumerable<Expression> Parts => operands.SelectMany(operand => operand.Parts).Prepend(this);

    /// <summary>As a formula has it.</summary>
    public string Text => Write(FormulaScanner.Spell);

    /// <summary>A fresh array, with NaN where the calculation is undefined.</summary>
    public abstract double[] Evaluate(IColumnValues rows);

    /// <param name="spell">Writes a column's name.</param>
    public abstract string Write(Func<string, string> spell);
}

internal sealed class ColumnValue(string column) : Expression
{
    public string Column => column;

    public override double[] Evaluate(IColumnValues rows) => rows.Numbers(column);

    public override string Write(Func<string, string> spell) => spell(column);
}

internal sealed class Constant(double value, string text) : Expression
{
    public static readonly Constant Pi = new(Math.PI, "pi");

    public double Value => value;

    public override double[] Evaluate(IColumnValues rows) => Vectors.Filled(rows.Count, value);

    public override string Write(Func<string, string> spell) => text;
}

/// <summary>column == "level", or column != "level".</summary>
internal sealed class LevelTest(string column, string level, bool isNegated) : Expression
{
    public string Column => column;

    public string Level => level;

    public override bool IsCondition => true;

    public override double[] Evaluate(IColumnValues rows)
    {
        double[] hasLevel = rows.Indicator(column, level);
        return isNegated ? Array.ConvertAll(hasLevel, value => 1 - value) : hasLevel;
    }

    public override string Write(Func<string, string> spell) =>
        spell(column) + (isNegated ? "!=" : "==") + FormulaScanner.Enclose(level, '"');
}

/// <summary>A function, a sign or a pair of parentheses, applied to one operand.</summary>
internal sealed class Application(UnaryOperator operation, Expression operand) : Expression(operand)
{
    public UnaryOperator Operation => operation;

    public override bool IsCondition =>
        operation == UnaryOperator.Not || (operation.Apply is null && operand.IsCondition);

    [MethodImpl(Simd.Hot)]
    public override double[] Evaluate(IColumnValues rows)
    {
        double[] values = operand.Evaluate(rows);
        if (operation.Apply is not { } apply) return values;
        for (int i = 0; i < values.Length; i++) values[i] = apply(values[i]);
        return values;
    }

    public override string Write(Func<string, string> spell) =>
        operation.Opening + operand.Write(spell) + operation.Closing;
}

/// <summary>Operands joined by operators of one precedence, and worked from left to right.</summary>
internal sealed class Chain(Expression[] operands, BinaryOperator[] operators) : Expression(operands)
{
    public IReadOnlyList<BinaryOperator> Operators => operators;

    public override bool IsCondition => operators[0].IsCondition;

    public override double[] Evaluate(IColumnValues rows)
    {
        double[] values = Operands[0].Evaluate(rows);
        for (int j = 0; j < operators.Length; j++) Combine(values, operators[j].Apply, Operands[j + 1], rows);
        return values;
    }

    public override string Write(Func<string, string> spell)
    {
        IEnumerable<string> links = operators.Select((link, j) => link.Symbol + Operands[j + 1].Write(spell));
        return Operands[0].Write(spell) + string.Concat(links);
    }

    [MethodImpl(Simd.Hot)]
    public static void Combine(double[] left, Func<double, double, double> apply, Expression right, IColumnValues rows)
    {
        if (right is Constant { Value: var constant })
        {
            for (int i = 0; i < left.Length; i++) left[i] = apply(left[i], constant);
            return;
        }
        double[] values = right.Evaluate(rows);
        for (int i = 0; i < left.Length; i++) left[i] = apply(left[i], values[i]);
    }
}

/// <summary>The columns of some rows, by their names in the header. Every array is fresh.</summary>
internal interface IColumnValues
{
    int Count { get; }

    double[] Numbers(string column);

    /// <summary>1 in the rows that have the level, and 0 in the others.</summary>
    double[] Indicator(string column, string level);

    /// <summary>The transform as the rows of the fit settled it.</summary>
    ColumnMaker MakerOf(Transform transform);
}

/// <summary>What is written around one operand, and what it does to it.</summary>
/// <param name="Apply">Null if it leaves the operand as it is.</param>
internal sealed record UnaryOperator(string Opening, string Closing, Func<double, double>? Apply)
{
    public static readonly UnaryOperator Parentheses = new("(", ")", null);
    public static readonly UnaryOperator Minus = new("-", "", x => -x);
    public static readonly UnaryOperator Not = new("!", "", x => BinaryOperator.Truth(x == 0, x, x));
    public static readonly UnaryOperator Offset = new("offset(", ")", x => x);

    public static readonly IReadOnlyDictionary<string, UnaryOperator> Functions =
        new Dictionary<string, UnaryOperator>(StringComparer.OrdinalIgnoreCase)
        {
            ["log"] = new("log(", ")", Math.Log),
            ["log10"] = new("log10(", ")", Math.Log10),
            ["log2"] = new("log2(", ")", x => Math.Log(x, 2)),
            ["log1p"] = new("log1p(", ")", x => 1 + x == 1 ? x : Math.Log(1 + x) * (x / (1 + x - 1))),
            ["sqrt"] = new("sqrt(", ")", Math.Sqrt),
            ["abs"] = new("abs(", ")", Math.Abs),
            ["exp"] = new("exp(", ")", Math.Exp),
            ["sin"] = new("sin(", ")", Math.Sin),
            ["cos"] = new("cos(", ")", Math.Cos),
            ["I"] = new("I(", ")", null),
        };
}

internal sealed record BinaryOperator(string Symbol, Func<double, double, double> Apply, bool IsCondition = false)
{
    public static readonly BinaryOperator Power = new("^", Math.Pow);
    public static readonly BinaryOperator[] Products = [new("*", (a, b) => a * b), new("/", (a, b) => a / b)];
    public static readonly BinaryOperator[] Sums = [new("+", (a, b) => a + b), new("-", (a, b) => a - b)];
    public static readonly BinaryOperator Equal = Condition("==", (a, b) => a == b);
    public static readonly BinaryOperator Unequal = Condition("!=", (a, b) => a != b);

    /// <summary>A symbol comes before any shorter one that it starts with.</summary>
    public static readonly BinaryOperator[] Comparisons =
    [
        Equal,
        Unequal,
        Condition("<=", (a, b) => a <= b),
        Condition(">=", (a, b) => a >= b),
        Condition("<", (a, b) => a < b),
        Condition(">", (a, b) => a > b),
    ];

    public static readonly BinaryOperator And = Condition("&", (a, b) => a != 0 && b != 0);
    public static readonly BinaryOperator Or = Condition("|", (a, b) => a != 0 || b != 0);

    /// <summary>1 or 0; but a condition on something undefined is undefined too, and not false.</summary>
    public static double Truth(bool holds, double left, double right)
    {
        if (double.IsNaN(left) || double.IsNaN(right)) return double.NaN;
        return holds ? 1 : 0;
    }

    private static BinaryOperator Condition(string symbol, Func<double, double, bool> holds) =>
        new(symbol, (a, b) => Truth(holds(a, b), a, b), IsCondition: true);
}
