using System.Collections;
using HetTest.Core.Input;
using HetTest.Core.Modelling;

namespace HetTest.PowerShell;

/// <summary>A response, the category whose levels are compared, and the groups.</summary>
internal sealed class CategoryOptions
{
    public string? Response { get; set; }

    public string? Category { get; set; }

    public string[] Stack { get; set; } = [];

    public IDictionary? Baseline { get; set; }

    public string? Weight { get; set; }

    public string[] GroupBy { get; set; } = [];

    public ModelRequest ToRequest(CellOptions cells)
    {
        if (Stack.Length == 0 && (Response is null || Category is null))
        {
            throw Errors.InvalidParameter(
                "Name the column of values with -Response and the column of levels with -Category, as in " +
                "Compare-Category Weight Line. If each level has a column of its own, list those with -Stack.");
        }
        string[] category = Category is null ? [] : [Category];
        return new()
        {
            Response = Response,
            ResponseMayBeCalculation = true,
            Predictors = category,
            Categorical = category,
            Stack = Stack,
            Baselines = Arguments.Texts(Baseline),
            Weight = Weight,
            GroupBy = GroupBy,
            Cells = cells,
        };
    }
}
