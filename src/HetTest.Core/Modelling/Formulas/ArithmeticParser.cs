using System.Globalization;
using HetTest.Core.Numerics;

namespace HetTest.Core.Modelling.Formulas;

/// <summary>Parses the parts of a formula where + - * / and ^ are arithmetic: the response, and function arguments.</summary>
/// <param name="resolve">Gives a column's name as the header has it.</param>
internal sealed class ArithmeticParser(FormulaScanner scanner, Func<string, string> resolve)
{
    private static readonly Dictionary<string, Func<double, double>> Functions = new(StringComparer.OrdinalIgnoreCase)
    {
        ["log"] = Math.Log,
        ["log10"] = Math.Log10,
        ["log2"] = x => Math.Log(x, 2),
        ["sqrt"] = Math.Sqrt,
        ["abs"] = Math.Abs,
        ["exp"] = Math.Exp,
        ["I"] = x => x,
    };

    public Variable Sum()
    {
        Variable sum = Product();
        while (true)
        {
            if (scanner.Take('+')) sum = Combine(sum, '+', Product(), (a, b) => a + b);
            else if (scanner.Take('-')) sum = Combine(sum, '-', Product(), (a, b) => a - b);
            else return sum;
        }
    }

    /// <summary>A column or a function call; null if the scanner is at neither.</summary>
    public Variable? NameOrCall(bool allowsCategory)
    {
        int start = scanner.Position;
        if (scanner.TakeName() is not { } name) return null;
        if (!scanner.Take('(')) return Variable.Plain(resolve(name));
        if (name is "C" or "c" or "factor" or "as.factor")
        {
            Variable column = scanner.Enclosed(Sum);
            return allowsCategory && column.Compute is null
                ? column with { IsCategory = true }
                : throw scanner.Error("a category is used in a calculation", "C(x) takes one column, and stands as a predictor of its own.", start);
        }
        if (!Functions.TryGetValue(name, out Func<double, double>? function))
        {
            throw scanner.Error($"the function {Wording.Quote(name)} is not known", $"Use {string.Join(", ", Functions.Keys)} or C, or compute the term as a column first.", start);
        }
        Variable argument = scanner.Enclosed(Sum);
        return Apply($"{(name is "I" or "i" ? "I" : name.ToLowerInvariant())}({argument.Name})", argument, function);
    }

    private static double[] Values(Variable variable, Func<string, double[]> column) => variable.Compute?.Invoke(column) ?? column(variable.Name);

    private static Variable Apply(string name, Variable argument, Func<double, double> function) => new(name, argument.Columns, column =>
    {
        double[] values = Values(argument, column);
        for (int i = 0; i < values.Length; i++) values[i] = function(values[i]);
        return values;
    });

    private static Variable Combine(Variable left, char symbol, Variable right, Func<double, double, double> function) =>
        new(left.Name + symbol + right.Name, [.. left.Columns.Union(right.Columns)], column =>
        {
            double[] a = Values(left, column), b = Values(right, column);

            // A constant is an array of one.
            double[] result = a.Length >= b.Length ? a : b;
            for (int i = 0; i < result.Length; i++) result[i] = function(a[a.Length == 1 ? 0 : i], b[b.Length == 1 ? 0 : i]);
            return result;
        });

    private Variable Product()
    {
        Variable product = Signed();
        while (true)
        {
            if (scanner.Take('*')) product = Combine(product, '*', Signed(), (a, b) => a * b);
            else if (scanner.Take('/')) product = Combine(product, '/', Signed(), (a, b) => a / b);
            else return product;
        }
    }

    private Variable Signed()
    {
        if (scanner.Take('-'))
        {
            Variable negated = scanner.Nested(Signed);
            return Apply("-" + negated.Name, negated, x => -x);
        }
        Variable operand = Operand();
        return scanner.Take('^') ? Combine(operand, '^', scanner.Nested(Signed), Math.Pow) : operand;
    }

    private Variable Operand()
    {
        if (scanner.TakeNumber() is { } number) return new(number.ToString("R", CultureInfo.InvariantCulture), [], _ => Vectors.Filled(1, number));
        if (!scanner.Take('(')) return NameOrCall(false) ?? throw scanner.Error("a column or a number is expected", FormulaParser.NameHint);
        Variable inner = scanner.Enclosed(Sum);
        return inner.Compute is null ? inner : inner with { Name = $"({inner.Name})" };
    }
}
