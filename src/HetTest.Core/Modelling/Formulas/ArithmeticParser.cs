using System.Globalization;
using HetTest.Core.Input.Cells;

namespace HetTest.Core.Modelling.Formulas;

/// <summary>
/// Parses the places where operators calculate: the response, a function's argument, -Weight and -OrderBy.
/// The precedence is R's, and the methods below go from the loosest operator to the tightest.
/// </summary>
/// <param name="resolve">Gives a column's name as the header has it.</param>
internal sealed class ArithmeticParser(FormulaScanner scanner, Func<string, string> resolve)
{
    /// <summary>Parses a parameter's value as one calculation.</summary>
    public static Variable Parse(string text, string parameter, Func<string, string> resolve)
    {
        FormulaScanner scanner = new(text, parameter);
        Variable variable = new(new ArithmeticParser(scanner, resolve).Disjunction());
        if (!scanner.IsAtEnd) throw scanner.Error("an operator is expected", FormulaScanner.NameHint);
        return variable.Columns.Count > 0 ? variable : throw scanner.Error("no column is used", "Name one.", 0);
    }

    /// <summary>Whether the text can be read as something other than a column's bare name.</summary>
    public static bool IsCalculation(string text)
    {
        if (!HasOperator(text)) return false;
        try
        {
            Parse(text, "", name => name);
            return true;
        }
        catch (HetTestException)
        {
            return false;
        }
    }

    public static bool HasOperator(string text) => text.Any("+-*/^()<>=!&|`".Contains);

    public Variable Response() => new(Sum());

    /// <summary>A column, a function call or C(column); null if the scanner is at none of these.</summary>
    public Variable? Predictor()
    {
        int start = scanner.Position;
        if (scanner.TakeName() is not { } name) return null;
        if (!IsCategoryFunction(name) || !scanner.Take('(')) return new(ColumnOrCall(name, start));
        Expression argument = scanner.Enclosed(Disjunction);
        if (argument is ColumnValue value) return Variable.Plain(value.Column, isCategory: true);
        if (argument.IsCondition) return new(new Application(UnaryOperator.Functions["I"], argument));
        throw CategoryInCalculation(start);
    }

    private static bool IsCategoryFunction(string name) => name is "C" or "c" or "factor" or "as.factor";

    private Expression Disjunction() => Joined(Conjunction, BinaryOperator.Or);

    private Expression Conjunction() => Joined(Negation, BinaryOperator.And);

    private Expression Negation() =>
        scanner.Take('!') ? new Application(UnaryOperator.Not, scanner.Nested(Negation)) : Comparison();

    private Expression Comparison()
    {
        int start = scanner.Position;
        string? leftText = scanner.TakeQuoted();
        Expression? left = leftText is null ? Sum() : null;
        if (TakeOneOf(BinaryOperator.Comparisons) is not { } comparison)
        {
            if (scanner.IsAtAny("=")) throw scanner.Error("'=' stands alone", "Write == to test for equality.");
            return left ?? throw MisplacedText(start);
        }
        string? rightText = scanner.TakeQuoted();
        Expression? right = rightText is null ? Truth() ?? Sum() : null;
        if (scanner.IsAtAny("<>=!")) throw scanner.Error("comparisons are chained", "Write a < x & x < b.");

        left ??= Date(leftText!);
        right ??= Date(rightText!);
        if (left is not null && right is not null) return new Chain([left, right], [comparison]);
        bool isNegated = comparison == BinaryOperator.Unequal;
        bool testsEquality = isNegated || comparison == BinaryOperator.Equal;
        if (!testsEquality || (left ?? right) is not ColumnValue value) throw MisplacedText(start);
        return new LevelTest(value.Column, CellReader.Normalize((leftText ?? rightText)!.Trim()), isNegated);
    }

    private Constant? Truth() => scanner.TakeTruth() is { } word ? new(word == "TRUE" ? 1 : 0, word) : null;

    private Expression Sum() => Joined(Product, BinaryOperator.Sums);

    private Expression Product() => Joined(Signed, BinaryOperator.Products);

    private Expression Signed()
    {
        if (scanner.Take('-')) return new Application(UnaryOperator.Minus, scanner.Nested(Signed));
        Expression operand = Operand();
        return scanner.Take('^') ? new Chain([operand, scanner.Nested(Signed)], [BinaryOperator.Power]) : operand;
    }

    private Expression Operand()
    {
        int start = scanner.Position;
        if (scanner.TakeNumber() is { } number)
        {
            return new Constant(number, number.ToString("R", CultureInfo.InvariantCulture));
        }
        if (scanner.Take('('))
        {
            Expression inner = scanner.Enclosed(Disjunction);
            return inner is ColumnValue ? inner : new Application(UnaryOperator.Parentheses, inner);
        }
        if (scanner.TakeName() is { } name) return ColumnOrCall(name, start);
        string remedy = scanner.IsAtAny("&|") ? "Join conditions with a single & or |." : FormulaScanner.NameHint;
        throw scanner.Error("a column or a number is expected", remedy);
    }

    private Expression ColumnOrCall(string name, int start)
    {
        if (!scanner.Take('(')) return new ColumnValue(resolve(name));
        if (IsCategoryFunction(name)) throw CategoryInCalculation(start);
        if (UnaryOperator.Functions.TryGetValue(name, out UnaryOperator? function))
        {
            return new Application(function, scanner.Enclosed(Disjunction));
        }
        throw scanner.Error(
            $"the function {Wording.Quote(name)} is not known",
            $"Use {string.Join(", ", UnaryOperator.Functions.Keys)} or C, or compute the term as a column first.",
            start);
    }

    private Expression Joined(Func<Expression> operand, params BinaryOperator[] choices)
    {
        List<Expression> operands = [operand()];
        List<BinaryOperator> operators = [];
        while (TakeOneOf(choices) is { } next)
        {
            operators.Add(next);
            operands.Add(operand());
        }
        return operators.Count == 0 ? operands[0] : new Chain([.. operands], [.. operators]);
    }

    private BinaryOperator? TakeOneOf(BinaryOperator[] choices) =>
        Array.Find(choices, choice => scanner.Take(choice.Symbol));

    /// <summary>A date that is written year first, as the number that a cell would give; null for other text.</summary>
    private static Constant? Date(string text)
    {
        bool isYearFirst = text.Length >= "yyyy-MM-dd".Length && text[4] == '-' && text[7] == '-';
        if (!isYearFirst || CellReader.Parse(text.AsSpan()) is not { Kind: CellKind.Date } date) return null;
        return new(date.Value, FormulaScanner.Enclose(text, '"'));
    }

    private HetTestException MisplacedText(int start) => scanner.Error(
        "quoted text is out of place",
        "Test a column for a level as in I(Line == \"A\"), or compare a date as in I(Day >= \"2026-03-01\"). " +
        "A column's name goes in backquotes.",
        start);

    private HetTestException CategoryInCalculation(int start) => scanner.Error(
        "a category is used in a calculation", "C(x) takes one column, and stands as a predictor of its own.", start);
}
