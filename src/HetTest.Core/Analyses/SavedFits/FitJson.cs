using HetTest.Core.Fitting;
using HetTest.Core.Modelling;
using Newtonsoft.Json.Linq;
using static HetTest.Core.Analyses.SavedFits.JsonNumbers;

namespace HetTest.Core.Analyses.SavedFits;

/// <summary>One fit in a saved file.</summary>
internal static class FitJson
{
    /// <summary>The oldest version of the format that can hold a fit, so that the most releases can read it.</summary>
    public static int VersionFor(FitOutcome fit) =>
        fit.Options.Estimator != Estimator.Robust && SpecificationJson.FitsVersion1(fit.Model.Specification) ? 1 : 2;

    public static JObject Write(FitOutcome fit, int version)
    {
        JObject members = CommonMembers(fit, version);
        if (version > 1) members["search"] = fit.Search is { } search ? SearchJson.Write(search) : null;
        return members;
    }

    private static JObject CommonMembers(FitOutcome fit, int version) => new()
    {
        ["formula"] = fit.Rows.Formula,
        ["response"] = fit.Response,
        ["group"] = fit.Rows.Group,
        ["estimator"] = fit.Options.Estimator.ToString(),
        ["covariance"] = fit.Options.Covariance.ToString(),
        ["confidenceLevel"] = Number(fit.Options.ConfidenceLevel),
        ["lag"] = fit.Lag,
        ["clusterCount"] = fit.ClusterCount,
        ["observationCount"] = fit.Rows.Count,
        ["droppedCount"] = fit.Rows.DroppedCount,
        ["rSquared"] = Number(fit.RSquared),
        ["logLikelihood"] = Number(fit.LogLikelihood),
        ["varianceChanges"] = fit.VarianceChanges,
        ["caveats"] = new JArray(fit.Caveats),
        ["outlierRows"] = Numbers(fit.OutlierRows),
        ["note"] = fit.Note,
        ["model"] = SpecificationJson.Write(fit.Model.Specification.Stored, version),
        ["estimates"] = EstimatesJson.Write(fit.Model, version),
        ["residuals"] = Write(ResidualRanks.Of(fit)),
    };

    public static FitOutcome Read(JsonPart fit, int version)
    {
        try
        {
            return Assemble(fit, version);
        }
        catch (HetTestException error)
        {
            throw fit.Fault("has a formula, columns and estimates that do not belong together", error);
        }
    }

    private static FitOutcome Assemble(JsonPart fit, int version)
    {
        ModelSpecification specification = SpecificationJson.Read(fit["model"], version);
        FittedModel model = EstimatesJson.Read(fit["estimates"], specification, version);
        double level = fit["confidenceLevel"].Number(value => value is > 0 and < 1, "must lie between 0 and 1");
        FitOptions options = new(fit["estimator"].Choice<Estimator>(), fit["covariance"].Choice<Covariance>(), level)
        {
            UsesFittedValues = specification.UsesFittedValues,
        };
        bool hasVariance = model.Variance is not null;
        bool isRobust = model.Variance?.Range is not null;
        if (options.FitsVariances != hasVariance || isRobust != (options.Estimator == Estimator.Robust))
        {
            throw fit["estimator"].Fault("does not match the variance");
        }
        JsonPart? search = version > 1 ? fit["search"].OrNull : null;
        RowsUsed rows = ReadRows(fit, specification.Stored);
        return new()
        {
            Model = model,
            Options = options,
            Response = fit["response"].Text(),
            Coefficients = CoefficientTable.Of(model.Mean, level),
            VarianceCoefficients = model.Variance is { } fitted ? CoefficientTable.Of(fitted.Coefficients, level) : [],
            RSquared = fit["rSquared"].AnyNumber(),
            LogLikelihood = fit["logLikelihood"].AnyNumber(),
            Observations = new([], [], [], [], [], []),
            SavedResiduals = ReadResiduals(fit["residuals"], rows.Count),
            Rows = rows,
            Lag = fit["lag"].OrNull?.Integer(),
            ClusterCount = fit["clusterCount"].OrNull?.Integer(least: 1),
            VarianceChanges = fit["varianceChanges"].Flag(),
            Caveats = fit["caveats"].Texts(),
            OutlierRows = fit["outlierRows"].Items(row => row.Integer(least: 1)),
            Notes = fit["note"].OrNull is { } note ? [new Notice(note.Text())] : [],
            Search = search is null ? null : SearchJson.Read(search, specification.Formula.Response!),
        };
    }

    private static RowsUsed ReadRows(JsonPart fit, StoredModel model)
    {
        string? group = fit["group"].OrNull?.Text();
        if (group != new RowGroup([.. model.GroupLevels]).Name) throw fit["group"].Fault("is not that of its model");
        int count = fit["observationCount"].Integer(least: 1);
        return new(group, count, fit["droppedCount"].Integer(), fit["formula"].Text());
    }

    private static JObject Write(ResidualRanks residuals) => new()
    {
        ["count"] = residuals.Count,
        ["ranks"] = Numbers(residuals.Pairs.Select(pair => pair.Rank)),
        ["low"] = Numbers(residuals.Pairs.Select(pair => pair.Low)),
        ["high"] = Numbers(residuals.Pairs.Select(pair => pair.High)),
    };

    private static ResidualRanks ReadResiduals(JsonPart residuals, int rowCount)
    {
        int count = residuals["count"].Integer(most: rowCount);
        int[] ranks = residuals["ranks"].Items(rank => rank.Integer(least: 1, most: (count + 1) / 2));
        double[] low = residuals["low"].Numbers(ranks.Length);
        double[] high = residuals["high"].Numbers(ranks.Length);
        double[] all = [.. low, .. Enumerable.Reverse(high)];
        bool isSorted = all.SequenceEqual(all.OrderBy(value => value))
            && ranks.SequenceEqual(ranks.Distinct().OrderBy(rank => rank));
        if (!isSorted) throw residuals.Fault("is out of order");
        return new(count, [.. ranks.Select((rank, i) => new ResidualPair(rank, low[i], high[i]))]);
    }
}
