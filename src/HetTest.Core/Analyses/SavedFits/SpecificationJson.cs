using HetTest.Core.Input.Cells;
using HetTest.Core.Modelling;
using HetTest.Core.Modelling.Formulas;
using Newtonsoft.Json.Linq;
using static HetTest.Core.Analyses.SavedFits.JsonNumbers;

namespace HetTest.Core.Analyses.SavedFits;

/// <summary>A saved fit's "model": how to read a new row, and to turn it into the columns of the design.</summary>
internal static class SpecificationJson
{
    private static readonly string[] OpeningsOfVersion1 =
        ["(", "-", "!", "I(", "log(", "log10(", "log2(", "sqrt(", "abs(", "exp("];

    /// <summary>Whether the releases that know only version 1 can parse its formula and its weight.</summary>
    public static bool FitsVersion1(ModelSpecification model)
    {
        static bool IsKnown(Expression part) => part switch
        {
            Application function => OpeningsOfVersion1.Contains(function.Operation.Opening),
            Constant => part != Constant.Pi,
            _ => part is ColumnValue or LevelTest or Chain,
        };
        return model.Variables.All(variable => variable.Baseline is null && variable.Expression.Parts.All(IsKnown));
    }

    public static JObject Write(StoredModel model, int version)
    {
        JObject members = Write(model);
        if (version > 1) members["learned"] = new JArray(model.Learned.Select(Write));
        return members;
    }

    private static JObject Write(StoredModel model) => new()
    {
        ["formula"] = model.Formula,
        ["weight"] = model.Weight,
        ["groupColumns"] = new JArray(model.GroupColumns),
        ["groupLevels"] = new JArray(model.GroupLevels),
        ["missingValues"] = new JArray(model.MissingValues),
        ["numbers"] = new JArray(model.Numbers.Select(Write)),
        ["categories"] = new JArray(model.Categories.Select(Write)),
        ["meanColumns"] = Write(model.Mean),
        ["varianceColumns"] = Write(model.Variance),
        ["varianceFunction"] = model.Function.Kind.ToString(),
        ["varianceExponent"] = Number(model.Function.Exponent),
        ["usesFittedValues"] = model.UsesFittedValues,
    };

    public static ModelSpecification Read(JsonPart model, int version)
    {
        string[] groupColumns = model["groupColumns"].NamedItems(column => column.Text(), column => column);
        double exponent = model["varianceExponent"].Number();
        if (exponent == 0) throw model["varianceExponent"].Fault("cannot be 0");
        StoredModel stored = new(
            model["formula"].Text(),
            model["weight"].OrNull?.Text(),
            model["numbers"].NamedItems(ReadNumber, input => input.Name),
            model["categories"].NamedItems(ReadCategory, input => input.Name),
            ReadColumns(model["meanColumns"]),
            ReadColumns(model["varianceColumns"]),
            new(model["varianceFunction"].Choice<VarianceKind>(), exponent),
            model["usesFittedValues"].Flag(),
            groupColumns,
            model["groupLevels"].Items(level => level.Text(), groupColumns.Length),
            model["missingValues"].Texts(),
            version > 1 ? model["learned"].NamedItems(ReadLearned, input => input.Name) : []);
        ModelSpecification specification = ModelSpecification.Restore(stored);
        return specification.Formula.Response is null ? throw model["formula"].Fault("has no response") : specification;
    }

    private static JObject Write(LearnedInput input) => new()
    {
        ["name"] = input.Name,
        ["values"] = Numbers(input.Values),
    };

    private static LearnedInput ReadLearned(JsonPart input) => new(input["name"].Text(), input["values"].Numbers());

    private static JObject Write(NumericInput input) => new()
    {
        ["name"] = input.Name,
        ["least"] = Number(input.Least),
        ["most"] = Number(input.Most),
        ["kind"] = input.Format.Kind.ToString(),
        ["decimalComma"] = input.Format.HasDecimalComma,
        ["dayFirst"] = input.Format.IsDayFirst,
        ["hasSeconds"] = input.Format.HasSeconds,
        ["culture"] = input.Format.Culture,
        ["unit"] = input.Format.Unit,
        ["largest"] = Number(input.Format.Largest),
    };

    private static NumericInput ReadNumber(JsonPart input)
    {
        CellFormat format = new(
            input["kind"].Choice<ValueKind>(),
            input["decimalComma"].OrNull?.Flag(),
            input["dayFirst"].OrNull?.Flag(),
            input["hasSeconds"].OrNull?.Flag(),
            input["culture"].OrNull?.Text(),
            input["unit"].OrNull?.Text(),
            input["largest"].OrNull?.Number(value => value >= 0, "cannot be negative"));
        double least = input["least"].Number();
        double most = input["most"].Number();
        if (most < least) throw input["most"].Fault("is below \"least\"");
        return new(input["name"].Text(), format, least, most);
    }

    private static JObject Write(CategoryInput input) => new()
    {
        ["name"] = input.Name,
        ["levels"] = new JArray(input.Levels),
    };

    private static CategoryInput ReadCategory(JsonPart input)
    {
        string[] levels = input["levels"].NamedItems(level => level.Text(), level => level);
        if (levels.Length is 0 or > Limits.Levels) throw input["levels"].Fault($"must have 1 to {Limits.Levels} items");
        return new(input["name"].Text(), levels);
    }

    private static JObject Write(StoredColumns columns) => new()
    {
        ["kept"] = new JArray(columns.Kept),
        ["leftOut"] = new JArray(columns.LeftOut.Select(Write)),
    };

    private static StoredColumns ReadColumns(JsonPart columns)
    {
        string[] kept = columns["kept"].Texts();
        return new(kept, columns["leftOut"].Items(column => ReadRedundant(column, kept.Length)));
    }

    private static JObject Write(RedundantColumn column) => new()
    {
        ["name"] = column.Name,
        ["combination"] = Numbers(column.Combination),
        ["size"] = Number(column.Size),
    };

    private static RedundantColumn ReadRedundant(JsonPart column, int keptCount) =>
        new(column["name"].Text(), column["combination"].Numbers(keptCount), column["size"].Number());
}
