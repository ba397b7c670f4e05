using System.Globalization;
using HetTest.Core.Input.Cells;

namespace HetTest.Core.Modelling.Formulas;

/// <summary>
/// Parses the places where operators calculate: the response, a function's argument, -Weight and -OrderBy.
/// The precedence is R's, and the methods below go from the loosest operator to the tightest.
/// </summary>
/// <param name="resolve">Gives a column's name as the header has it.</param>
/// <param name="piIsNumber">True once it is known that no column has that name.</param>
/// <param name="units">Null until it is known what the columns hold.</param>
internal sealed class ArithmeticParser(
    FormulaScanner scanner, Func<string, string> resolve, bool piIsNumber, TimeUnits? units)
{
    private CallParser Calls => field ??= new(scanner, this);

    /// <summary>Parses a parameter's value as one calculation.</summary>
    public static Variable Parse(
        string text, string parameter, Func<string, string> resolve, bool piIsNumber = false, TimeUnits? units = null)
    {
        FormulaScanner scanner = new(text, parameter);
        Variable variable = new(new ArithmeticParser(scanner, resolve, piIsNumber, units).Value());
        if (!scanner.IsAtEnd) throw scanner.Error("an operator is expected", FormulaScanner.NameHint);
        if (variable.Transforms.FirstOrDefault() is { } transform)
        {
            throw scanner.Error($"{transform.Function}() is used", "Only a formula can hold that function.", 0);
        }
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

    /// <summary>A column, a function call or a category; null if the scanner is at none of these.</summary>
    public Variable? Predictor()
    {
        scanner.Take("splines::");
        int start = scanner.Position;
        if (scanner.TakeCall("relevel")) return scanner.Enclosed(Relevelled);
        if (scanner.TakeCall("interaction")) return scanner.Enclosed(Combined);
        if (scanner.TakeName() is not { } name) return null;
        if (!scanner.Take('(')) return Variable.Plain(resolve(name));
        if (!IsCategoryFunction(name)) return new(Call(name, start));
        Expression argument = scanner.Enclosed(Value);
        if (ColumnOf(argument) is { } column) return Variable.Plain(column, isCategory: true);
        return argument.IsCondition ? Condition(argument) : throw CategoryInCalculation(start);
    }

    /// <summary>What follows the parenthesis of a term such as (x > 3).</summary>
    public Variable EnclosedCondition() => Condition(scanner.Enclosed(Value));

    /// <summary>Any calculation.</summary>
    public Expression Value() => Joined(Conjunction, BinaryOperator.Or);

    public Constant? Truth() => scanner.TakeTruth() is { } word ? new(word == "TRUE" ? 1 : 0, word) : null;

    public Expression Signed()
    {
        if (scanner.Take('-')) return new Application(UnaryOperator.Minus, scanner.Nested(Signed));
        Expression operand = Operand();
        return scanner.TakePower() ? new Chain([operand, scanner.Nested(Signed)], [BinaryOperator.Power]) : operand;
    }

    /// <summary>Whether the subject equals what stood in quotes: a date, or else a level.</summary>
    public Expression TestOfText(Expression subject, string text, int start) => Date(text) is { } date
        ? new Chain([subject, date], [BinaryOperator.Equal])
        : TestOfLevel(subject, text, isNegated: false, start);

    private static bool IsCategoryFunction(string name) => name is "C" or "c" or "factor" or "as.factor";

    private static Variable Condition(Expression test) => new(new Application(UnaryOperator.Functions["I"], test));

    private Variable Relevelled()
    {
        Variable category = Variable.Plain(CategoryColumn(), isCategory: true);
        if (scanner.Take(',') && scanner.TakeLabel() is null or "ref" && scanner.TakeQuoted() is { } level)
        {
            return category with { Baseline = level };
        }
        throw scanner.Error("a level in quotes is expected", "Write relevel(Line, ref = \"B\").");
    }

    private Variable Combined()
    {
        // Combinations that no row has are always dropped.
        string? Next() => scanner.TakeLabel() switch
        {
            null => CategoryColumn(),
            "drop" when scanner.TakeTruth(mayBeShort: true) is not null => null,
            _ => throw scanner.Error("an argument is not known", "Write interaction(Line, Shift)."),
        };
        string[] columns = [.. Calls.Separated(Next).OfType<string>().Distinct()];
        if (columns.Length > 1) return new(new Combination(columns)) { IsCategory = true };
        throw scanner.Error("a second column is expected", "Write interaction(Line, Shift).");
    }

    private string CategoryColumn()
    {
        int start = scanner.Position;
        if (Predictor() is { IsPlain: true, Baseline: null } category) return category.Columns[0];
        throw scanner.Error("a column is expected", "Name one whose values are the levels.", start);
    }

    /// <summary>Where only a column can stand, pi is one.</summary>
    private string? ColumnOf(Expression? expression) =>
        expression == Constant.Pi ? resolve(Constant.Pi.Text) : (expression as ColumnValue)?.Column;

    private LevelTest TestOfLevel(Expression? subject, string level, bool isNegated, int start) =>
        new(ColumnOf(subject) ?? throw MisplacedText(start), CellReader.Normalize(level.Trim()), isNegated);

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
            return left ?? Date(leftText!) ?? throw MisplacedText(start);
        }
        string? rightText = scanner.TakeQuoted();
        Expression? right = rightText is null ? Truth() ?? Sum() : null;
        if (scanner.IsAtAny("<>=!")) throw scanner.Error("comparisons are chained", "Write a < x & x < b.");

        left ??= Date(leftText!);
        right ??= Date(rightText!);
        if (left is not null && right is not null) return Aligned(new([left, right], [comparison]));
        bool isNegated = comparison == BinaryOperator.Unequal;
        bool testsEquality = isNegated || comparison == BinaryOperator.Equal;
        if (!testsEquality) throw MisplacedText(start);
        return TestOfLevel(left ?? right, (left is null ? leftText : rightText)!, isNegated, start);
    }

    private Expression Sum() => Joined(Product, BinaryOperator.Sums);

    private Expression Product() => Joined(Member, BinaryOperator.Products);

    private Expression Member()
    {
        Expression subject = Signed();
        return scanner.Take("%in%") ? Calls.Set(subject) : subject;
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
            Expression inner = scanner.Enclosed(Value);
            return inner is ColumnValue ? inner : new Application(UnaryOperator.Parentheses, inner);
        }
        bool mayBePi = piIsNumber && !scanner.IsAtAny("`");
        if (scanner.TakeName() is not { } name)
        {
            string remedy = scanner.IsAtAny("&|") ? "Join conditions with a single & or |." : FormulaScanner.NameHint;
            throw scanner.Error("a column or a number is expected", remedy);
        }
        bool isPi = mayBePi && name == Constant.Pi.Text;
        if (!scanner.Take('(')) return isPi ? Constant.Pi : new ColumnValue(resolve(name));
        Expression call = Call(name, start);
        if (call is not Transform { Width: > 1 } curve) return call;
        throw scanner.Error(
            $"{curve.Function}() is used in a calculation", "It has several columns, so it stands as a term.", start);
    }

    private Expression Call(string name, int start)
    {
        if (IsCategoryFunction(name) || name is "relevel" or "interaction") throw CategoryInCalculation(start);
        if (!name.Equals("offset", StringComparison.OrdinalIgnoreCase)) return Calls.Call(name, start);
        throw scanner.Error(
            "offset() is out of place",
            "Add it to the terms of the mean, as in y ~ x + offset(z). For a known part of the variance, use -Weight.",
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
        return operators.Count == 0 ? operands[0] : Aligned(new([.. operands], [.. operators]));
    }

    private Chain Aligned(Chain chain) => units?.Align(chain) ?? chain;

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
