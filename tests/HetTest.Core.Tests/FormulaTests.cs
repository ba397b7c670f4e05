using CsCheck;
using HetTest.Core.Modelling;
using HetTest.Core.Modelling.Formulas;

namespace HetTest.Core.Tests;

/// <summary>The values that formulas give are compared with R's in tests/reference/peer-cases.json.</summary>
public class FormulaTests
{
    private static readonly Dictionary<string, Array> Data = new(RandomData(new(1), 40, 3))
    {
        ["g"] = Enumerable.Range(0, 40).Select(i => "cab".Substring(i % 3, 1)).ToArray(),
        ["unit price"] = Uniforms(new(2), 40),
    };

    [Theory]
    [InlineData("y ~ x2 + X1 + x2", "Intercept x2 x1")]
    [InlineData("y ~ x1 * g - 1", "x1 g=a g=b g=c x1:g=b x1:g=c")]
    [InlineData("y ~ x1:x2 + x3 + x2:x1", "Intercept x1:x2 x3")]
    [InlineData("y ~ x1 * x2 - x1", "Intercept x2 x1:x2")]
    [InlineData("log(x1) ~ . - y - g - `Unit Price`", "Intercept x2 x3")]
    [InlineData("y ~ -1 + LOG( x1 ) + I(x2 ^ 2) + 1", "Intercept log(x1) I(x2^2)")]
    public void Terms_are_named_in_the_order_given(string formula, string names) =>
        Assert.Equal(names.Split(' '), DesignOf(TableOf(Data, formula)).MeanColumns.Select(column => column.Name));

    [Theory]
    [InlineData("y ~ x1 +", 9)]
    [InlineData("y x1", 3)]
    [InlineData("y ~ x1 x2", 8)]
    [InlineData("y ~ x1^2", 7)]
    [InlineData("y ~ x1 / x2", 8)]
    [InlineData("y ~ poly(x1, 2)", 5)]
    [InlineData("y ~ log(x1, 2)", 11)]
    [InlineData("y ~ `x1", 5)]
    [InlineData("y ~ log(C(g))", 9)]
    [InlineData("y ~ x1 | x2 - 1", 10)]
    [InlineData("y ~ $(Get-Date)", 5)]
    public void An_error_points_at_the_place(string formula, int position)
    {
        string message = Fails(ErrorId.InvalidFormula, () => TableOf(Data, formula)).Message;
        Assert.Contains($"position {position},", message);
        Assert.EndsWith($"\n{formula}\n{new string(' ', position - 1)}^", message);
    }

    [Fact]
    public void Formulas_beyond_the_limits_are_refused_before_any_data_is_read()
    {
        string[] formulas =
        [
            "y ~ x1" + string.Concat(Enumerable.Repeat(" + x1", Limits.FormulaLength)),
            "y ~ " + new string('(', 4000) + "x1" + new string(')', 4000),
            "y ~ I(" + new string('-', 9000) + "x1)",
            "y ~ " + Sum(40).Replace('+', '*'),
            $"y ~ ({Sum(400)})^20",
        ];
        Assert.All(formulas, formula => Fails(ErrorId.LimitExceeded, () => new ModelRequest { Formula = formula }.NamedColumns()));
    }

    [Fact]
    public void Random_formulas_give_only_our_own_errors()
    {
        string[] operands = ["x1", "x2", "x3", "g", "y", ".", "1", "0", "2", "`unit price`", "log(x1)", "I(1/x2)", "C(g)", "(x1 + g)", "exp(1e9*x1)", "I(2)", "sqrt(y)", "nothing"];
        string[] operators = ["+", "+", "+", "*", ":", "-", "|", "^", "/", "~", "(", ")", "`", "log(", " ", ",", "\ud800"];
        int results = 0;
        Gen.Select(OneOf("y ~ ", "y ~ ", "", "log(x3) ~"), Gen.Select(OneOf(operands), OneOf(operators), (a, b) => a + b).Array[0, 4], OneOf(operands)).ForAll(8000, parts =>
        {
            (string start, string[] middle, string end) = parts;
            void Check() => Assert.InRange(Test(TableOf(Data, new ModelRequest { Formula = start + string.Concat(middle) + end }), "Koenker")[0].PValue, 0, 1);
            var error = Record.Exception(Check);
            if (error is null) results++;
            else Assert.IsType<HetTestException>(error);
        });
        Assert.InRange(results, 500, 7000);
    }
}
