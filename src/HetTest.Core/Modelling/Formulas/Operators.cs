namespace HetTest.Core.Modelling.Formulas;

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
