namespace HetTest.Core.Modelling.Formulas;

/// <summary>
/// Parses response ~ terms | variance terms, in the notation of Wilkinson and Rogers as R has it.
/// Nothing is ever run as code.
/// </summary>
internal sealed class FormulaParser
{
    private const string NameHint = FormulaScanner.NameHint;
    private const int HighestPower = 20;

    private readonly FormulaScanner scanner;
    private readonly ArithmeticParser arithmetic;
    private readonly IEnumerable<string> dotColumns;

    // R orders the variables of an interaction by their first appearance in the formula.
    private readonly List<Variable> appearances = [];
    private readonly List<Variable> offsets = [];
    private Variable? response;
    private bool hasIntercept = true;

    private FormulaParser(
        string text, Func<string, string> resolve, IEnumerable<string> dotColumns, bool piIsNumber, TimeUnits? units)
    {
        scanner = new(text);
        arithmetic = new(scanner, resolve, piIsNumber, units);
        this.dotColumns = dotColumns.Select(resolve);
    }

    private bool KeepsWrittenOrder { get; init; }

    /// <param name="resolve">Gives a column's name as the header has it.</param>
    /// <param name="dotColumns">What "." stands for, before the response is taken out.</param>
    /// <param name="piIsNumber">True once it is known that no column has that name.</param>
    public static Formula Parse(
        string text,
        Func<string, string> resolve,
        IEnumerable<string> dotColumns,
        bool piIsNumber = false,
        TimeUnits? units = null)
    {
        FormulaParser parser = new(text, resolve, dotColumns, piIsNumber, units);
        if (text.Length <= Limits.FormulaLength) return parser.Whole();
        throw new HetTestException(ErrorId.LimitExceeded,
            $"The formula is longer than the limit of {Wording.Count(Limits.FormulaLength)} characters. " +
            "Use '.' for all other columns, or -Predictor.");
    }

    /// <summary>Reads back a <see cref="Formula.Text"/>, with every term named as it was.</summary>
    public static Formula Restore(string text, bool piIsNumber = false) =>
        new FormulaParser(text, name => name, [], piIsNumber, units: null) { KeepsWrittenOrder = true }
            .Whole().WithDistinctNames();

    private static List<Term> Limited(IEnumerable<Term> terms)
    {
        List<Term> distinct = [.. terms.Distinct().Take(Limits.ModelColumns + 1)];
        if (distinct.Count <= Limits.ModelColumns) return distinct;
        throw new HetTestException(ErrorId.LimitExceeded,
            $"The formula expands to more than {Limits.ModelColumns} terms, which is the limit. " +
            "Use fewer predictors or interactions.");
    }

    private Formula Whole()
    {
        if (!scanner.Take('~')) response = Response();
        List<Term> terms = Sum(takesOffsets: true);
        bool meanHasIntercept = hasIntercept;
        List<Term>? varianceTerms = scanner.Take('|') ? VarianceTerms() : null;
        if (scanner.IsAtEnd) return new(response, terms, meanHasIntercept, varianceTerms) { Offsets = offsets };
        string remedy = scanner.IsAtAny("<>=!&%")
            ? "Put a comparison in parentheses, as in (x > 3) or I(x > 3)."
            : $"Join terms with +, : or *. {NameHint}";
        throw scanner.Error("an operator is expected", remedy);
    }

    private Variable Response()
    {
        Variable variable = arithmetic.Response();
        if (variable.Columns.Count == 0)
        {
            throw scanner.Error("the response uses no column", "Put a column before the '~'.", 0);
        }
        scanner.Expect('~', $"Write it as 'response ~ predictors'. {NameHint}");
        return variable;
    }

    private List<Term> VarianceTerms()
    {
        int start = scanner.Position;
        hasIntercept = true;
        List<Term> terms = Sum();
        if (hasIntercept) return terms;
        throw scanner.Error(
            "the variance terms drop the constant",
            "The variance always has one: remove the '- 1' or '0' after '|'.",
            start);
    }

    private List<Term> Sum(bool takesOffsets = false)
    {
        List<Term> terms = [];
        bool adds = !scanner.Take('-');
        if (adds) scanner.Take('+');
        while (true)
        {
            if (TakeConstant() is { } isOne) hasIntercept = adds == isOne;
            else if (takesOffsets && adds && scanner.TakeCall("offset")) AddOffset();
            else terms = Limited(adds ? terms.Concat(Product()) : terms.Except(Product()));

            if (scanner.Take('+')) adds = !scanner.Take('-');
            else if (scanner.Take('-')) adds = false;
            else return terms;
        }
    }

    private void AddOffset()
    {
        int start = scanner.Position;
        Variable offset = new(new Application(UnaryOperator.Offset, scanner.Enclosed(arithmetic.Value)));
        if (offset.Columns.Count == 0) throw scanner.Error("an offset uses no column", "Remove it.", start);
        if (scanner.IsAtAny("*:/^")) throw scanner.Error("an offset is in a product", "Put all of it inside offset().");
        if (!offsets.Contains(offset)) offsets.Add(offset);
    }

    /// <summary>True for 1, false for 0, and null if the scanner is not at a number.</summary>
    private bool? TakeConstant()
    {
        int start = scanner.Position;
        return scanner.TakeNumber() switch
        {
            null => null,
            0 => false,
            1 => true,
            _ => throw scanner.Error(
                "a number stands as a term",
                $"Only 1 and 0 do, for the constant. Put arithmetic inside I(...). {NameHint}",
                start),
        };
    }

    private List<Term> Product()
    {
        List<Term> terms = Interaction();
        while (scanner.Take('*')) terms = Crossed(terms, Interaction());
        if (!scanner.IsAtAny("/")) return terms;
        throw scanner.Error("'/' stands between terms", "Write I(a/b) for a ratio, or a + a:b for b nested in a.");
    }

    private List<Term> Interaction()
    {
        List<Term> terms = Power();
        while (scanner.Take(':')) terms = Limited(Pairs(terms, Power()));
        return terms;
    }

    private List<Term> Power()
    {
        List<Term> terms = Atom();
        int start = scanner.Position;
        if (!scanner.TakePower()) return terms;

        // R reads x^2 as x, without a word; nobody who types it means that.
        if (terms.Count == 1) throw scanner.Error("'^' follows a single term", "Write I(x^2) for a square.", start);
        if (scanner.TakeNumber() is not (>= 1 and <= HighestPower and double order) || order != Math.Floor(order))
        {
            throw scanner.Error(
                $"'^' needs a whole number from 1 to {HighestPower}",
                "(a + b + c)^2 means all pairs. Put arithmetic inside I(...).",
                start);
        }
        List<Term> power = terms;
        for (int i = 1; i < order; i++) power = Crossed(power, terms);
        return power;
    }

    private List<Term> Atom()
    {
        int start = scanner.Position;
        bool isEnclosed = scanner.Take('(');
        if (isEnclosed && !scanner.EnclosesCondition()) return scanner.Enclosed(() => Sum());
        if ((isEnclosed ? arithmetic.EnclosedCondition() : arithmetic.Predictor()) is { } variable)
        {
            if (variable.Columns.Count == 0) throw scanner.Error("a term uses no column", "Remove it.", start);
            return [Single(variable)];
        }
        if (!scanner.Take('.')) throw scanner.Error("a term is expected", NameHint);
        return Limited(dotColumns.Except(response?.Columns ?? []).Select(column => Single(Variable.Plain(column))));
    }

    private Term Single(Variable variable)
    {
        if (!appearances.Contains(variable)) appearances.Add(variable);
        return new([variable]);
    }

    private List<Term> Crossed(List<Term> left, List<Term> right) =>
        Limited(left.Concat(right).Concat(Pairs(left, right)));

    private IEnumerable<Term> Pairs(List<Term> left, List<Term> right) =>
        left.SelectMany(first => right.Select(second => Pair(first, second)));

    private Term Pair(Term first, Term second)
    {
        IEnumerable<Variable> variables = first.Variables.Union(second.Variables);
        return new([.. KeepsWrittenOrder ? variables : variables.OrderBy(appearances.IndexOf)]);
    }
}
