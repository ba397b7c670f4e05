namespace HetTest.Core.Modelling.Formulas;

/// <param name="Parameter">The parameter that it is given to.</param>
/// <param name="IsNamed">Whether it was written as parameter = value.</param>
internal sealed record Argument(string Parameter, bool IsNamed, Expression Value);

/// <summary>A function of several arguments, which is written back as it was called.</summary>
internal abstract class Call(string function, IReadOnlyList<Argument> arguments)
    : Expression([.. arguments.Select(argument => argument.Value)])
{
    public string Function => function;

    /// <summary>Null if it was not given.</summary>
    public Expression? this[string parameter] => arguments.FirstOrDefault(given => given.Parameter == parameter)?.Value;

    public override string Write(Func<string, string> spell)
    {
        string Written(Argument given) => (given.IsNamed ? $"{given.Parameter}=" : "") + given.Value.Write(spell);
        return $"{function}({string.Join(",", arguments.Select(Written))})";
    }
}

/// <summary>pmin, pmax, or the logarithm to a base: a function of two numbers, folded over the arguments.</summary>
internal sealed class Fold(string function, IReadOnlyList<Argument> arguments, Func<double, double, double> apply)
    : Call(function, arguments)
{
    public override double[] Evaluate(IColumnValues rows)
    {
        Expression first = this["x"] ?? Operands[0];
        double[] values = first.Evaluate(rows);
        foreach (Expression next in Operands.Where(other => other != first)) Chain.Combine(values, apply, next, rows);
        return values;
    }
}

/// <summary>ifelse(test, yes, no). The branch that a row does not take may be undefined there.</summary>
internal sealed class Choice(IReadOnlyList<Argument> arguments) : Call("ifelse", arguments)
{
    public override double[] Evaluate(IColumnValues rows)
    {
        double[] values = this["test"]!.Evaluate(rows);
        double[] yes = this["yes"]!.Evaluate(rows);
        double[] no = this["no"]!.Evaluate(rows);
        for (int i = 0; i < values.Length; i++)
        {
            if (!double.IsNaN(values[i])) values[i] = values[i] != 0 ? yes[i] : no[i];
        }
        return values;
    }
}

/// <summary>An argument that reads no column: a number, TRUE or FALSE, or a list of numbers.</summary>
internal sealed class Setting(double[] values, string text) : Expression
{
    public double[] Values => values;

    public bool IsTruth => text is "TRUE" or "FALSE";

    public override double[] Evaluate(IColumnValues rows) => throw new InvalidOperationException("A setting.");

    public override string Write(Func<string, string> spell) => text;
}

/// <summary>subject %in% set.</summary>
/// <param name="tests">One test of the subject for each member of the set.</param>
internal sealed class Membership(Expression subject, string set, Expression[] tests) : Expression(tests)
{
    public override bool IsCondition => true;

    public override double[] Evaluate(IColumnValues rows)
    {
        double[] values = Operands[0].Evaluate(rows);
        foreach (Expression test in Operands.Skip(1)) Chain.Combine(values, BinaryOperator.Or.Apply, test, rows);
        return values;
    }

    public override string Write(Func<string, string> spell) => $"{subject.Write(spell)}%in%{set}";
}

/// <summary>interaction(a, b): the category whose levels are the combinations of those of some columns.</summary>
internal sealed class Combination(IReadOnlyList<string> columns) : Expression
{
    public const string Separator = ".";

    public IReadOnlyList<string> Columns => columns;

    public override double[] Evaluate(IColumnValues rows) => throw new InvalidOperationException("A category.");

    public override string Write(Func<string, string> spell) =>
        $"interaction({string.Join(",", columns.Select(spell))})";
}
