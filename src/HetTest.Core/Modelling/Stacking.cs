using HetTest.Core.Input;
using HetTest.Core.Input.Cells;

namespace HetTest.Core.Modelling;

/// <summary>The rules of -Stack, which puts columns below one another as the two columns Value and Column.</summary>
internal static class Stacking
{
    public const string ValueName = "Value";
    public const string ColumnName = "Column";

    /// <summary>The made column that a name stands for; null if it is neither.</summary>
    public static string? MadeColumn(string name) =>
        Array.Find([ValueName, ColumnName], made => made.Equals(name.Trim(), StringComparison.OrdinalIgnoreCase));

    /// <summary>Without a formula, Value is the response and Column a predictor, unless it makes the groups.</summary>
    public static ModelRequest WithDefaults(ModelRequest request)
    {
        if (request.Stack.Count == 0 || request.Formula is not null) return request;
        bool namesColumn = request.Predictors.Concat(request.GroupBy).Any(name => MadeColumn(name) == ColumnName);
        return request with
        {
            Response = request.Response ?? ValueName,
            Predictors = namesColumn ? request.Predictors : [ColumnName, .. request.Predictors],
        };
    }

    /// <summary>The stacked columns, by their names in the header.</summary>
    public static List<string> Resolve(IReadOnlyList<string> names, Header header)
    {
        List<string> stack = [.. names.Select(name => header.Names[header.Find(name)])];
        if (stack.GroupBy(name => name).FirstOrDefault(twins => twins.Count() > 1) is not { } twice) return stack;
        throw new HetTestException(
            ErrorId.InvalidParameter, $"-Stack names {Wording.Quote(twice.Key)} twice. Name each column once.");
    }

    public static void WarnOfHiddenColumns(IReadOnlyList<string> stack, Header header, Log log)
    {
        foreach (string hidden in header.Named.Except(stack).Where(name => MadeColumn(name) is not null))
        {
            log.Warn(new Notice(
                $"The data's own column {Wording.Quote(hidden)} is not used, because -Stack makes one of that name. " +
                "Rename it if the model needs it."));
        }
    }

    public static void RequireOneKind(IReadOnlyList<Column> stack)
    {
        Column? odd = stack.FirstOrDefault(column => column.Format?.Kind != stack[0].Format?.Kind);
        if (odd is not null) throw Mixed(stack[0], odd, "kinds of value");
        List<Column> withUnits = [.. stack.Where(column => column.Format?.Unit is not null)];
        odd = withUnits.Find(column => column.Format!.Unit != withUnits[0].Format!.Unit);
        if (odd is not null) throw Mixed(withUnits[0], odd, "units");
    }

    /// <summary>Takes out of a group's dropped rows the cells that only pad a short column to its end.</summary>
    public static void ForgetPadding(RowGroup group, InputColumn values)
    {
        if (group.Dropped.Count == 0) return;
        Dictionary<int, int> lastFilled = [];
        foreach (int row in group.Rows.Concat(group.Dropped).Where(row => !double.IsNaN(values.ValueAt(row))))
        {
            lastFilled.TryGetValue(values.LayerOf(row), out int last);
            lastFilled[values.LayerOf(row)] = Math.Max(last, row);
        }
        group.Dropped.RemoveAll(row => !lastFilled.TryGetValue(values.LayerOf(row), out int last) || row > last);
    }

    private static HetTestException Mixed(Column one, Column other, string what) => new(ErrorId.MixedFormats,
        $"Columns {Wording.Quote(one.Name)} and {Wording.Quote(other.Name)} hold different {what}. " +
        "Give -Stack only columns that measure the same thing.");
}
