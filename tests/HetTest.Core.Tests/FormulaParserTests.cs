using CsCheck;
using HetTest.Core.Modelling;
using HetTest.Core.Modelling.Formulas;

namespace HetTest.Core.Tests;

/// <summary>The values that formulas give are compared with R's in tests/reference/peer-cases.json.</summary>
public class FormulaParserTests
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
    [InlineData("y ~ x1 * I(x2 > 0.5)", "Intercept x1 I(x2>0.5) x1:I(x2>0.5)")]
    [InlineData("y ~ x1:I(x2 > 0.5)", "Intercept x1:I(x2>0.5)=FALSE x1:I(x2>0.5)=TRUE")]
    public void Terms_are_named_in_the_order_given(string formula, string names) =>
        Assert.Equal(names.Split(' '), DesignOf(TableOf(Data, formula)).MeanColumns.Select(column => column.Name));

    [Theory]
    [InlineData("y ~ x1 +", 9)]
    [InlineData("y x1", 3)]
    [InlineData("y ~ x1 x2", 8)]
    [InlineData("y ~ x1^2", 7)]
    [InlineData("y ~ x1 / x2", 8)]
    [InlineData("y ~ loess(x1, 2)", 5)]
    [InlineData("y ~ exp(x1, 2)", 11)]
    [InlineData("y ~ `x1", 5)]
    [InlineData("y ~ log(C(g))", 9)]
    [InlineData("y ~ x1 | x2 - 1", 10)]
    [InlineData("y ~ $(Get-Date)", 5)]
    [InlineData("y ~ x1 > 1", 8)]
    [InlineData("y ~ I(x1 = 1)", 10)]
    [InlineData("y ~ I(0 < x1 < 1)", 14)]
    [InlineData("y ~ I(g < 'b')", 7)]
    [InlineData("y ~ I(g == 'b)", 12)]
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
        IEnumerable<ModelRequest> requests = formulas.Select(formula => new ModelRequest { Formula = formula });
        Assert.All(requests, request => Fails(ErrorId.LimitExceeded, request.NamedColumns));
    }

    [Fact]
    public void The_limit_on_rows_times_columns_counts_the_constant()
    {
        const int Rows = (int)(Limits.DesignCells / 100);
        ModelMatrix.CheckSize(99, Rows, "It has", "", constants: 1);
        var error = Assert.Throws<HetTestException>(() => ModelMatrix.CheckSize(100, Rows, "It has", "", constants: 1));
        Assert.Contains("more than 99 columns besides the constant", error.Message);
    }

    [Theory]
    [InlineData("Y ~ . - x2 - x3", "y ~ x1 + g + `unit price`")]
    [InlineData("log( y+9 ) ~ 0 + x1*factor(g) | x2", "log(y+9) ~ x1 + C(g) + x1:C(g) - 1 | x2")]
    [InlineData("y ~ 1 | I(x1 >= .5 & 'a' != g)", "y ~ 1 | I(x1>=0.5&g!=\"a\")")]
    [InlineData("y ~ I(`unit price` * 1e-20) | 1", "y ~ I(`unit price`*1E-20) | 1")]
    public void The_model_is_written_back_as_a_formula_that_gives_itself(string formula, string written)
    {
        Assert.Equal(written, TableOf(Data, formula).FormulaText);
        Assert.Equal(written, TableOf(Data, written).FormulaText);
    }

    [Fact]
    public void Any_column_name_can_be_written_in_a_formula()
    {
        string[] names = ["a`b", "`", "1st", ".", "TRUE", "x+y", "log(x)"];
        Random random = new(3);
        Dictionary<string, Array> data = new(Data);
        foreach (string name in names) data[name] = Uniforms(random, 40);
        ModelRequest request = new() { Response = "y", Predictors = [.. names, "g"], Categorical = ["g"] };
        string written = TableOf(data, request).FormulaText;
        Assert.EndsWith(" + C(g)", written);
        Assert.Equal(names, DesignOf(TableOf(data, written)).MeanColumns.Skip(1).SkipLast(2).Select(c => c.Name));
    }

    [Theory]
    [InlineData("y ~ I(`x1-x2`)", "I(x1-x2)")]
    [InlineData("y ~ I(x1-x2) + I(`x1-x2`)", "I(x1-x2) I(`x1-x2`)")]
    [InlineData("y ~ log(x1) + `log(x1)`", "log(x1) `log(x1)`")]
    [InlineData("y ~ x1:x2 + `x1:x2`", "x1:x2 `x1:x2`")]
    public void A_column_is_not_confused_with_the_calculation_that_its_name_spells(string formula, string names)
    {
        Dictionary<string, Array> data = new(Data);
        foreach (string name in new[] { "x1-x2", "log(x1)", "x1:x2" }) data[name] = Uniforms(new(4), 40);
        Assert.Equal(names.Split(' '), DesignOf(TableOf(data, formula)).MeanColumns.Skip(1).Select(c => c.Name));
    }

    [Theory]
    [InlineData("x < 3", "110000")]
    [InlineData("x <= 3", "111000")]
    [InlineData("x > -1 + 2 * 2", "000111")]
    [InlineData("x >= 3", "001111")]
    [InlineData("x == 3", "001000")]
    [InlineData("x != 3", "110111")]
    [InlineData("x < 2 | x > 3 & x < 5", "100100")]
    [InlineData("!x > 2 & g == 'a'", "100000")]
    [InlineData("g != \"it's\"", "101101")]
    [InlineData("g == 'it''s'", "010010")]
    [InlineData("(x > 4) == FALSE", "111100")]
    [InlineData("day >= \"2026-03-05\"", "000011")]
    [InlineData("(x - 4) * (x > 4)", "000012")]
    public void Comparisons_have_the_values_and_the_precedence_of_R(string calculation, string digits)
    {
        Dictionary<string, Array> data = new()
        {
            ["x"] = new[] { 1, 2, 3, 4, 5, 6 },
            ["g"] = "a it's c a it's c".Split(' '),
            ["day"] = Enumerable.Range(1, 6).Select(day => $"2026-03-0{day}").ToArray(),
        };
        Design design = DesignOf(TableOf(data, $"~ I({calculation})"));
        Assert.Equal(digits, string.Concat(design.MeanColumns[1].Values().Select(value => (int)value)));
    }

    [Theory]
    [InlineData("y ~ I(log(x1 - 0.5) > -1)", nameof(ErrorId.InvalidValue))]
    [InlineData("y ~ I(g == 'a' | g == 'B')", nameof(ErrorId.UnknownLevel))]
    public void A_condition_is_never_false_by_mistake(string formula, string id) =>
        Fails(Enum.Parse<ErrorId>(id), () => DesignOf(TableOf(Data, formula)));

    [Theory]
    [InlineData("log(x3) ~ x1 | x3")]
    [InlineData("y ~ x1 | abs(y)")]
    [InlineData("y ~ x1 + x1:I(y^2)")]
    [InlineData("y ~ x1 | I(y / x1)")]
    [InlineData("y ~ x1 | I(y > 1)")]
    [InlineData("y ~ C(y)")]
    [InlineData("I(y / x1) ~ x1 | y")]
    [InlineData("I(y - x1) ~ x1 | I(y + x1)")]
    [InlineData("I((y - x1) / 2) ~ x2 | abs(x1 - y)")]
    public void A_term_that_gives_the_response_away_is_refused(string formula) =>
        Assert.Contains("-FittedValues", Fails(ErrorId.InvalidParameter, () => TableOf(Data, formula)).Message);

    [Theory]
    [InlineData("I(y / x1) ~ x1 | x1")]
    [InlineData("I(y / x1) ~ I(1 / x1) | log(x1)")]
    [InlineData("I(y - x1) ~ x1")]
    [InlineData("I(y - x1) ~ I((y + x1) / 2)")]
    public void A_term_may_share_a_column_with_the_response(string formula) =>
        Assert.Equal(1, DesignOf(TableOf(Data, formula)).P);

    [Fact]
    public void Random_formulas_give_only_our_own_errors_and_are_written_back()
    {
        string[] operands =
        [
            "x1", "x2", "x3", "g", "y", ".", "1", "0", "2", "`unit price`", "log(x1)", "I(1/x2)", "C(g)", "(x1 + g)",
            "exp(1e9*x1)", "I(2)", "sqrt(y)", "nothing", "I(x1>0.5)", "I(g=='a')",
        ];
        string[] operators = [.. "++++*:-|^/~()` ,\ud800<'".Select(symbol => $"{symbol}"), "log("];
        Gen<string> links = Gen.Select(OneOf(operands), OneOf(operators), (operand, symbol) => operand + symbol);
        Gen<string> formulas = Gen.Select(
            OneOf("y ~ ", "y ~ ", "", "log(x3) ~"),
            links.Array[0, 4],
            OneOf(operands),
            (start, middle, end) => start + string.Concat(middle) + end);
        int results = 0;
        formulas.ForAll(5000, formula =>
        {
            Exception error = Record.Exception(() => CheckRandomFormula(formula));
            if (error is null) results++;
            else Assert.True(error is HetTestException, $"{formula}: {error}");
        });
        Assert.InRange(results, 300, 4000);
    }

    private static void CheckRandomFormula(string formula)
    {
        ModelData data = TableOf(Data, new ModelRequest { Formula = formula });
        Exception unreadable = Record.Exception(() => FormulaParser.Restore(data.FormulaText));
        Assert.Null(unreadable);
        Assert.Equal(data.FormulaText, FormulaParser.Restore(data.FormulaText).Text);
        Assert.InRange(Test(data, "Koenker")[0].PValue, 0, 1);
    }
}
