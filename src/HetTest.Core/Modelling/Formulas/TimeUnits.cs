using HetTest.Core.Input.Cells;

namespace HetTest.Core.Modelling.Formulas;

/// <summary>
/// Dates count days, and time spans count seconds. Where the two are added or compared, the span is divided by 86400.
/// The formula then says so, and means the same wherever it is read back.
/// </summary>
/// <param name="kindOf">What a column holds, by its name in the header.</param>
internal sealed class TimeUnits(Func<string, ValueKind?> kindOf)
{
    private static readonly BinaryOperator Over = BinaryOperator.Products[1];

    public Chain Align(Chain chain)
    {
        bool needsOneUnit = IsSum(chain) || BinaryOperator.Comparisons.Contains(chain.Operators[0]);
        if (!needsOneUnit || !chain.Operands.Any(CountsDays)) return chain;
        return new([.. chain.Operands.Select(InDays)], [.. chain.Operators]);
    }

    private static bool IsSum(Expression expression) =>
        expression is Chain chain && BinaryOperator.Sums.Contains(chain.Operators[0]);

    private static bool KeepsUnit(Application application) => application.Operation.Opening is "(" or "-" or "abs(";

    private Expression InDays(Expression operand)
    {
        if (FactorOnSeconds(operand) is not { } factor) return operand;
        bool isDivided = operand.Parts.Any(part => part is Constant { Value: Days.Seconds });
        if (isDivided || Math.Abs(factor * Days.Seconds - 1) < 0.01) return operand;
        Expression span = IsSum(operand) ? new Application(UnaryOperator.Parentheses, operand) : operand;
        return new Chain([span, new Constant(Days.Seconds, "86400")], [Over]);
    }

    private bool CountsDays(Expression expression) => expression switch
    {
        ColumnValue value => kindOf(value.Column) == ValueKind.Date,
        Constant => expression.Text.StartsWith('"'),
        Application application => KeepsUnit(application) && CountsDays(application.Operands[0]),
        _ => IsSum(expression) && expression.Operands.Any(CountsDays),
    };

    /// <summary>The constant by which a time span is multiplied; null for anything else.</summary>
    private double? FactorOnSeconds(Expression expression) => expression switch
    {
        ColumnValue value when kindOf(value.Column) == ValueKind.Duration => 1,
        Application application when KeepsUnit(application) => FactorOnSeconds(application.Operands[0]),
        Chain sum when IsSum(sum) && !CountsDays(sum) => sum.Operands.Max(FactorOnSeconds),
        Chain product when BinaryOperator.Products.Contains(product.Operators[0]) => FactorOfProduct(product),
        _ => null,
    };

    private double? FactorOfProduct(Chain product)
    {
        (double factor, int spans) = (1, 0);
        for (int j = 0; j < product.Operands.Count; j++)
        {
            Expression operand = product.Operands[j];
            int power = j > 0 && product.Operators[j - 1] == Over ? -1 : 1;
            double? own = FactorOnSeconds(operand);
            if (own is not null) spans += power;

            // A divisor such as (24*3600).
            IEnumerable<double> constants = operand.Parts.OfType<Constant>().Select(constant => constant.Value);
            factor *= Math.Pow(own ?? constants.Aggregate(1.0, (a, b) => a * b), power);
        }
        return spans == 1 ? factor : null;
    }
}
