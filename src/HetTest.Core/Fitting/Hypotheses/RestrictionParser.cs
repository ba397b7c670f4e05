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
