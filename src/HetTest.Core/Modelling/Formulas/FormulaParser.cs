namespace HetTest.Core.Modelling.Formulas;

/// <summary>Parses response ~ terms | variance terms, in the notation of Wilkinson and Rogers as R has it. Nothing is ever run as code.</summary>
internal sealed class FormulaParser
{
    public const string NameHint = "Put a name with spaces or signs in backquotes, and the whole formula in single quotes.";

    private readonly FormulaScanner scanner;
    private readonly ArithmeticParser arithmetic;
    private readonly IEnumerable<string> dotColumns;
    private readonly List<Variable> seen = [];
    private Variable? response;
    private bool hasIntercept = true;

    private FormulaParser(string text, Func<string, string> resolve, IEnumerable<string> dotColumns)
    {
        scanner = new(text);
        arithmetic = new(scanner, resolve);
        this.dotColumns = dotColumns.Select(resolve);
    }

    /// <param name="resolve">Gives a column's name as the header has it.</param>
    /// <param name="dotColumns">What "." stands for, before the response is taken out.</param>
    public static Formula Parse(string text, Func<string, string> resolve, IEnumerable<string> dotColumns) =>
        text.Length <= Limits.FormulaLength
            ? new FormulaParser(text, resolve, dotColumns).Whole()
            : throw new HetTestException(ErrorId.LimitExceeded,
                $"The formula is longer than the limit of {Wording.Count(Limits.FormulaLength)} characters. Use '.' for all other columns, or -Predictor.");

    private static List<Term> Limited(IEnumerable<Term> terms)
    {
        List<Term> distinct = [.. terms.Distinct().Take(Limits.ModelColumns + 1)];
        return distinct.Count <= Limits.ModelColumns
            ? distinct
            : throw new HetTestException(ErrorId.LimitExceeded, $"The formula expands to more than {Limits.ModelColumns} terms, which is the limit. Use fewer predictors or interactions.");
    }

    private Formula Whole()
    {
        if (!scanner.Take('~'))
        {
            response = arithmetic.Sum();
            if (response.Columns.Count == 0) throw scanner.Error("the response uses no column", "Put a column before the '~'.", 0);
            scanner.Expect('~', $"Write it as 'response ~ predictors'. {NameHint}");
        }
        List<Term> terms = Sum();
        bool meanHasIntercept = hasIntercept;
        List<Term>? varianceTerms = null;
        if (scanner.Take('|'))
        {
            int start = scanner.Position;
            hasIntercept = true;
            varianceTerms = Sum();
            if (!hasIntercept) throw scanner.Error("the variance terms drop the constant", "The variance always has one: remove the '- 1' or '0' after '|'.", start);
        }
        if (!scanner.IsAtEnd) throw scanner.Error("an operator is expected", $"Join terms with +, : or *. {NameHint}");
        return new(response, terms, meanHasIntercept, varianceTerms);
    }

    private List<Term> Sum()
    {
        List<Term> terms = [];
        bool adds = !scanner.Take('-');
        if (adds) scanner.Take('+');
        while (true)
        {
            int start = scanner.Position;
            if (scanner.TakeNumber() is { } number)
            {
                if (number is not (0 or 1)) throw scanner.Error("a number stands as a term", $"Only 1 and 0 do, for the constant. Put arithmetic inside I(...). {NameHint}", start);
                hasIntercept = adds == (number == 1);
            }
            else
            {
                terms = Limited(adds ? terms.Concat(Product()) : terms.Except(Product()));
            }
            if (scanner.Take('+')) adds = !scanner.Take('-');
            else if (scanner.Take('-')) adds = false;
            else return terms;
        }
    }

    private List<Term> Product()
    {
        List<Term> terms = Interaction();
        while (scanner.Take('*')) terms = Crossed(terms, Interaction());
        int place = scanner.Position;
        if (scanner.Take('/')) throw scanner.Error("'/' stands between terms", "Write I(a/b) for a ratio, or a + a:b for b nested in a.", place);
        return terms;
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
        if (!scanner.Take('^')) return terms;

        // R reads x^2 as x, without a word; nobody who types it means that.
        if (terms.Count == 1) throw scanner.Error("'^' follows a single term", "Write I(x^2) for a square.", start);
        if (scanner.TakeNumber() is not (>= 1 and <= 20 and double order) || order != Math.Floor(order))
        {
            throw scanner.Error("'^' needs a whole number from 1 to 20", "(a + b + c)^2 means all pairs. Put arithmetic inside I(...).", start);
        }
        List<Term> power = terms;
        for (int i = 1; i < order; i++) power = Crossed(power, terms);
        return power;
    }

    private List<Term> Atom()
    {
        if (scanner.Take('(')) return scanner.Enclosed(Sum);
        int start = scanner.Position;
        if (arithmetic.NameOrCall(true) is { } variable)
        {
            return variable.Columns.Count > 0 ? [Single(variable)] : throw scanner.Error("a term uses no column", "Remove it.", start);
        }
        if (!scanner.Take('.')) throw scanner.Error("a term is expected", NameHint);
        return Limited(dotColumns.Except(response?.Columns ?? []).Select(column => Single(Variable.Plain(column))));
    }

    private Term Single(Variable variable)
    {
        if (!seen.Contains(variable)) seen.Add(variable);
        return new([variable]);
    }

    private List<Term> Crossed(List<Term> left, List<Term> right) => Limited(left.Concat(right).Concat(Pairs(left, right)));

    private IEnumerable<Term> Pairs(List<Term> left, List<Term> right) =>
        left.SelectMany(a => right.Select(b => new Term([.. a.Variables.Union(b.Variables).OrderBy(seen.IndexOf)])));
}
