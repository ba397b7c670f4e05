using HetTest.Core.Analyses.FoundModels;
using HetTest.Core.Modelling.Formulas;
using HetTest.Core.Search.Models;
using Newtonsoft.Json.Linq;
using static HetTest.Core.Analyses.SavedFits.JsonNumbers;

namespace HetTest.Core.Analyses.SavedFits;

/// <summary>A saved fit's "search": what Find-RegressionModel adds to a fit.</summary>
internal static class SearchJson
{
    // The days that a DateTime can hold, counted from 1970.
    private const double FirstDay = -719_162;
    private const double LastDay = 2_932_896;

    public static JObject Write(SearchOutcome search) => new()
    {
        ["scale"] = search.Scale.ToString(),
        ["finding"] = search.Finding,
        ["command"] = search.Command,
        ["steps"] = new JArray(search.Steps.Select(Write)),
    };

    public static SearchOutcome Read(JsonPart search, Variable response)
    {
        Scale scale = search["scale"].Choice<Scale>();
        bool isApplied = response.Expression.Operands is [var inner] && scale.ApplyTo(new(inner)) == response;
        if (scale != Scale.Identity && !isApplied) throw search["scale"].Fault("is not that of its formula");
        return new(scale, search["finding"].Text(), search["command"].Text(), search["steps"].Items(ReadStep));
    }

    private static JObject Write(FoundStep step) => new()
    {
        ["kind"] = step.Kind.ToString(),
        ["at"] = Number(step.Time),
        ["isDate"] = step.IsDate,
        ["row"] = step.Row,
        ["size"] = Number(step.Size),
        ["lower"] = Number(step.Lower),
        ["upper"] = Number(step.Upper),
        ["pValue"] = Number(step.PValue),
        ["adjustedPValue"] = Number(step.AdjustedPValue),
        ["isDrift"] = step.IsDrift,
    };

    private static FoundStep ReadStep(JsonPart step)
    {
        bool isDate = step["isDate"].Flag();
        double time = isDate
            ? step["at"].Number(day => day is >= FirstDay and <= LastDay, "must be a date")
            : step["at"].Number();
        return new(
            step["kind"].Choice<StepKind>(),
            time,
            isDate,
            step["row"].Integer(least: 1),
            step["size"].Number(),
            step["lower"].AnyNumber(),
            step["upper"].AnyNumber(),
            step["pValue"].Number())
        {
            AdjustedPValue = step["adjustedPValue"].Number(),
            IsDrift = step["isDrift"].Flag(),
        };
    }
}
