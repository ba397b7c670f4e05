using System.Globalization;
using System.Text.RegularExpressions;
using HetTest.Core.Modelling.Formulas;
using HetTest.Core.Numerics;

namespace HetTest.Core.Fitting.Hypotheses;

/// <summary>
/// Reads linear equations in the coefficients. Nothing in the text is ever run.
///
///     equations = sum { "=" sum }          a sum alone equals 0
///     sum       = product { ("+" | "-") product }
///     product   = factor { ("*" | "/") factor }
///     factor    = { "+" | "-" } ( number [ coefficient ] | coefficient | "(" sum ")" )
///
/// Each rule gives the weights of the coefficients, followed by a constant.
/// </summary>
internal sealed class RestrictionParser
{
    private const int MostDepth = 50;
    private const double Largest = 1e150;

    private readonly RestrictionScanner scanner;
    private readonly int count;
    private int depth;

    private RestrictionParser(string text, CoefficientNames names)
    {
        scanner = new(text, names);
        count = names.All.Length;
    }

    public static List<Restriction> Parse(string text, CoefficientNames names) =>
        names.All.Length > 0
            ? new RestrictionParser(text, names).Equations()
            : throw names.Unknown(text, "-Restriction");

    private List<Restriction> Equations()
    {
        List<double[]> sides = [Sum()];
        while (scanner.Take('=')) sides.Add(Sum());
        if (scanner.Next is not null) throw scanner.Unexpected();
        if (sides.Count == 1) sides.Add(Constant(0));

        // In "a = b = 0", each equals the number.
        double[]? number = sides.Count > 2 ? sides.Find(IsConstant) : null;
        return number is null
            ? [.. sides.Zip(sides.Skip(1), Equate)]
            : [.. sides.Where(side => side != number).Select(side => Equate(side, number))];
    }

    private Restriction Equate(double[] left, double[] right)
    {
        double[] difference = (double[])left.Clone();
        Vectors.AddScaled(difference, -1, right);
        if (!difference.All(value => Math.Abs(value) < Largest))
        {
            throw scanner.Invalid("it divides by zero, or holds a number that is too large");
        }
        if (IsConstant(difference)) throw scanner.Invalid("it says nothing about any coefficient");
        return new([.. difference.Take(count)], -difference[count]);
    }

    private double[] Sum()
    {
        double[] sum = Product();
        while (scanner.Next is '+' or '-') Vectors.AddScaled(sum, 1, Product());
        return sum;
    }

    private double[] Product()
    {
        double[] product = Factor();
        while (scanner.Next is '*' or '/')
        {
            bool divides = scanner.Take('/');
            if (!divides) scanner.Take('*');
            double[] factor = Factor();
            if (IsConstant(factor)) product = Times(product, divides ? 1 / factor[count] : factor[count]);
            else if (IsConstant(product) && !divides) product = Times(factor, product[count]);
            else throw scanner.NotLinear();
        }
        return product;
    }

    private double[] Factor()
    {
        depth++;
        if (depth > MostDepth) throw scanner.Invalid("it is nested too deeply");
        double[] factor = SignedOperand();
        depth--;
        return factor;
    }

    private double[] SignedOperand()
    {
        if (scanner.Take('+')) return Factor();
        if (scanner.Take('-')) return Times(Factor(), -1);
        double? number = scanner.TakeNumber();
        if (scanner.TakeCoefficient() is { } coefficient)
        {
            double[] weights = Constant(0);
            weights[coefficient] = number ?? 1;
            return weights;
        }
        if (number is { } value) return Constant(value);
        if (!scanner.Take('(')) throw scanner.Expected();
        double[] inner = Sum();
        return scanner.Take(')') ? inner : throw scanner.Unexpected();
    }

    private static double[] Times(double[] sum, double factor) => Array.ConvertAll(sum, value => value * factor);

    private double[] Constant(double value) => [.. new double[count], value];

    private bool IsConstant(double[] sum) => sum.Take(count).All(weight => weight == 0);
}

/// <summary>
/// Reads the pieces of a restriction. The name of a coefficient may hold any character, as do Line=B and I(x^2), so
/// names are found by comparing the text with the model's own, and the longest wins.
/// </summary>
internal sealed class RestrictionScanner(string text, CoefficientNames names)
{
    private const string Parameter = "-Restriction";
    private const string Operators = "+-*/=()^,;<>";

    private static readonly Regex Number = new(@"\G([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?");
    private static readonly Regex Word = new(@"\G[^\s+\-*/=(),;<>]+(\([^)]*\))?(?<level>=[^\s+\-*/=(),;<>]+)?");

    private int position;

    /// <summary>The next character that is not a space; null at the end.</summary>
    public char? Next
    {
        get
        {
            while (position < text.Length && char.IsWhiteSpace(text[position])) position++;
            return position < text.Length ? text[position] : null;
        }
    }

    public bool Take(char symbol)
    {
        if (Next != symbol) return false;
        position++;
        return true;
    }

    public double? TakeNumber()
    {
        if (Next is null || Number.Match(text, position) is not { Success: true } number) return null;
        int nameLength = LongestName().Length;
        if (nameLength > number.Length) return null;
        if (nameLength == number.Length)
        {
            throw Invalid($"{number.Value} is both a number and a term. Put the term in backquotes");
        }
        position += number.Length;
        bool isRead = double.TryParse(number.Value, NumberStyles.Float, CultureInfo.InvariantCulture, out double value);
        return isRead ? value : double.PositiveInfinity;
    }

    public int? TakeCoefficient()
    {
        if (Next is null) return null;
        (int index, int length) = LongestName();
        position += length;
        return length > 0 ? index : null;
    }

    /// <summary>For a place where a number or a coefficient should be.</summary>
    public HetTestException Expected()
    {
        if (Next is null) return Invalid("it ends too soon");
        if (Quoted() is { } quoted) return names.Unknown(quoted, Parameter);
        if (Word.Match(text, position) is not { Success: true } word) return Unexpected();

        // After a category, "=" brings a level. After anything else, it is the equation's.
        string stem = word.Value.Substring(0, word.Length - word.Groups["level"].Length);
        bool isCategory = names.All.Any(name => name.StartsWith($"{stem}=", StringComparison.OrdinalIgnoreCase));
        return names.Unknown(isCategory ? word.Value : stem, Parameter);
    }

    public HetTestException Unexpected() => Next switch
    {
        null => Invalid("a parenthesis is not closed"),
        ',' or ';' => Invalid("it holds a list. Give each equation as a string of its own, and decimals with a point"),
        '<' or '>' => Invalid("it is an inequality, and only equations can be tested"),
        '^' => NotLinear(),
        _ => Invalid($"{Wording.Quote(text.Substring(position))} is not expected at position {position + 1}"),
    };

    public HetTestException NotLinear() =>
        Invalid("it is not linear. A coefficient can be multiplied only by a number");

    public HetTestException Invalid(string cause) => new(
        ErrorId.InvalidRestriction,
        $"{Parameter} {Wording.Quote(text)} cannot be tested: {cause}. An equation looks like 'a = 2 * b + 1'.");

    /// <summary>A name in backquotes, or as it is spelt, goes before a longer one that matches loosely.</summary>
    private (int Index, int Length) LongestName()
    {
        if (Quoted() is { } quoted && EndsName(position + quoted.Length + 2))
        {
            if (names.TryFind(quoted, Parameter) is >= 0 and int whole) return (whole, quoted.Length + 2);
        }
        int withSpacesAndQuotes = 2 * names.All.Max(name => name.Length) + 20;
        int longest = Math.Min(text.Length - position, withSpacesAndQuotes);
        (int Index, int Length) loose = (-1, 0);
        for (int length = longest; length > 0; length--)
        {
            string candidate = text.Substring(position, length);
            if (!EndsName(position + length) || candidate.Count(c => c == '`') % 2 == 1) continue;
            int index = names.TryFind(candidate, Parameter);
            if (index < 0) continue;
            if (Spaces(candidate) == Spaces(names.All[index])) return (index, length);
            if (loose.Length == 0) loose = (index, length);
        }
        return loose;
    }

    /// <summary>What stands between backquotes that open here; null if none do.</summary>
    private string? Quoted()
    {
        int closing = Next == '`' ? text.IndexOf('`', position + 1) : -1;
        return closing < 0 ? null : text.Substring(position + 1, closing - position - 1);
    }

    private static int Spaces(string name) => name.Count(char.IsWhiteSpace);

    private bool EndsName(int end) => !char.IsWhiteSpace(text[end - 1])
        && (end == text.Length || char.IsWhiteSpace(text[end]) || Operators.Contains(text[end]));
}
