namespace HetTest.Core.Modelling.Formulas;

/// <summary>Parses the arguments of a function, by position or by R's names for them, after its parenthesis.</summary>
internal sealed class CallParser(FormulaScanner scanner, ArithmeticParser arithmetic)
{
    private const int MostColumns = 50;

    private static readonly Dictionary<string, Signature> Signatures = new Signature[]
    {
        new("log", ["x", "base"], 1, Logarithm),
        new("pmin", [], 2, arguments => new Fold("pmin", arguments, Math.Min)),
        new("pmax", [], 2, arguments => new Fold("pmax", arguments, Math.Max)),
        new("ifelse", ["test", "yes", "no"], 3, arguments => new Choice(arguments)),
        new("spline", ["x", "df"], 2, arguments => new SplineTransform("spline", arguments)),
        new("ns", ["x", "df", "knots", "Boundary.knots"], 1, arguments => new SplineTransform("ns", arguments)),
        new("poly", ["x", "degree", "raw"], 1, arguments => new PolynomialTransform(arguments)),
        new("scale", ["x", "center", "scale"], 1, arguments => new ScaleTransform(arguments)),
    }.ToDictionary(signature => signature.Name, StringComparer.OrdinalIgnoreCase);

    /// <param name="start">Where the function's name stands.</param>
    public Expression Call(string name, int start)
    {
        if (Signatures.TryGetValue(name, out Signature? signature))
        {
            return signature.Make(scanner.Enclosed(() => Arguments(signature)));
        }
        if (UnaryOperator.Functions.TryGetValue(name, out UnaryOperator? function))
        {
            return new Application(function, scanner.Enclosed(arithmetic.Value));
        }
        string known = string.Join(", ", Signatures.Keys.Union(UnaryOperator.Functions.Keys));
        throw scanner.Error(
            $"the function {Wording.Quote(name)} is not known",
            $"Use {known}, offset, C, relevel or interaction, or compute the term as a column first.",
            start);
    }

    /// <summary>What follows %in%: levels, dates, numbers and ranges of whole numbers, alone or in c().</summary>
    public Membership Set(Expression subject)
    {
        List<Expression> tests = [];
        string Member()
        {
            int start = scanner.Position;
            if (scanner.TakeQuoted() is { } text)
            {
                tests.Add(arithmetic.TestOfText(subject, text, start));
                return FormulaScanner.Enclose(text, '"');
            }
            Setting numbers = NumberOrRange();
            tests.AddRange(numbers.Values.Select(value => Equality(subject, value)));
            return numbers.Text;
        }

        string set = scanner.TakeCall("c") ? Listed(scanner.Enclosed(() => Separated(Member))) : Member();
        return new(subject, set, [.. tests]);
    }

    /// <summary>One or more items, with commas between them.</summary>
    public List<T> Separated<T>(Func<T> item)
    {
        List<T> items = [item()];
        while (scanner.Take(',')) items.Add(item());
        return items;
    }

    private static Expression Logarithm(List<Argument> arguments) => arguments is [var only]
        ? new Application(UnaryOperator.Functions["log"], only.Value)
        : new Fold("log", arguments, (x, logBase) => Math.Log(x) / Math.Log(logBase));

    private static Chain Equality(Expression subject, double value) =>
        new([subject, new Constant(value, "")], [BinaryOperator.Equal]);

    private static string Listed(IEnumerable<string> items) => $"c({string.Join(",", items)})";

    private List<Argument> Arguments(Signature signature)
    {
        List<string> open = [.. signature.Parameters];
        Argument Next()
        {
            int start = scanner.Position;
            string? label = scanner.TakeLabel();
            if (label is null && signature.Parameters.Length == 0) return new("", false, arithmetic.Value());
            string parameter = open.Find(name => name.Equals(label ?? name, StringComparison.OrdinalIgnoreCase))
                ?? throw scanner.Error(
                    label is null ? "there is one argument too many" : $"{Wording.Quote(label)} cannot be given here",
                    signature.Usage,
                    start);
            open.Remove(parameter);
            return new(parameter, label is not null, ValueOf(parameter));
        }

        List<Argument> arguments = Separated(Next);
        string? absent = signature.Parameters.Take(signature.Required).FirstOrDefault(open.Contains);
        if (absent is null && arguments.Count >= signature.Required) return arguments;
        throw scanner.Error($"{(absent is null ? "an argument" : Wording.Quote(absent))} is missing", signature.Usage);
    }

    private Expression ValueOf(string parameter) => parameter switch
    {
        "df" or "degree" => Checked(Number, IsWidth, $"{parameter} must be a whole number from 1 to {MostColumns}"),
        "knots" => Checked(Numbers, knots => knots.Length < MostColumns, $"there are over {MostColumns - 1} knots"),
        "Boundary.knots" => Checked(Numbers, ends => ends.Length == 2, "Boundary.knots must be two numbers"),
        "raw" => Truth() ?? throw scanner.Error("TRUE or FALSE is expected", "Write poly(x, 2, raw = TRUE)."),
        "center" => Truth() ?? Number(),
        "scale" => Truth() ?? Checked(Number, scale => scale[0] != 0, "scale cannot be 0"),
        "yes" or "no" => arithmetic.Truth() ?? arithmetic.Value(),
        _ => arithmetic.Value(),
    };

    private static bool IsWidth(double[] values) => values[0] is >= 1 and <= MostColumns && values[0] % 1 == 0;

    private Setting Checked(Func<Setting> parse, Func<double[], bool> isValid, string fault)
    {
        int start = scanner.Position;
        Setting setting = parse();
        return isValid(setting.Values) ? setting : throw scanner.Error(fault, "Correct the argument.", start);
    }

    private Setting? Truth() =>
        scanner.TakeTruth(mayBeShort: true) is { } word ? word[0] == 'T' ? new([1], "TRUE") : new([0], "FALSE") : null;

    private Setting Number() => Calculated(arithmetic.Value);

    private Setting Numbers()
    {
        if (!scanner.TakeCall("c")) return Number();
        List<Setting> items = scanner.Enclosed(() => Separated(Number));
        return new([.. items.Select(item => item.Values[0])], Listed(items.Select(item => item.Text)));
    }

    private Setting NumberOrRange()
    {
        int start = scanner.Position;
        Setting first = Calculated(() => arithmetic.Truth() ?? arithmetic.Signed());
        if (!scanner.Take(':')) return first;
        Setting last = Calculated(arithmetic.Signed);
        double steps = last.Values[0] - first.Values[0];
        if (steps is < 0 or >= Limits.Levels)
        {
            throw scanner.Error("a range falls or is too long", "Write it as x >= 1 & x <= 5000.", start);
        }
        double[] members = [.. Enumerable.Range(0, (int)steps + 1).Select(step => first.Values[0] + step)];
        return new(members, $"{first.Text}:{last.Text}");
    }

    private Setting Calculated(Func<Expression> parse)
    {
        int start = scanner.Position;
        Expression expression = parse();
        bool isFixed = !expression.Parts.Any(part => part is ColumnValue or LevelTest or Transform);
        if (isFixed && expression.Evaluate(new NoColumns()) is [var value] && double.IsFinite(value))
        {
            return new([value], expression.Text);
        }
        throw scanner.Error("a number is expected", "Give it in digits, or a level in quotes.", start);
    }

    /// <param name="Parameters">None for a function that takes any number of values.</param>
    /// <param name="Required">How many of the first must be given.</param>
    private sealed record Signature(
        string Name,
        string[] Parameters,
        int Required,
        Func<List<Argument>, Expression> Make)
    {
        public string Usage => $"Write {Name}({(Parameters.Length == 0 ? "a, b" : string.Join(", ", Parameters))}).";
    }

    private sealed class NoColumns : IColumnValues
    {
        public int Count => 1;

        public double[] Numbers(string column) => throw new InvalidOperationException();

        public double[] Indicator(string column, string level) => throw new InvalidOperationException();

        public ColumnMaker MakerOf(Transform transform) => throw new InvalidOperationException();
    }
}
