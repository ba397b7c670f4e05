using HetTest.Core.Fitting;
using HetTest.Core.Modelling;
using Newtonsoft.Json.Linq;
using static HetTest.Core.Analyses.SavedFits.JsonNumbers;

namespace HetTest.Core.Analyses.SavedFits;

/// <summary>A saved fit's "estimates": the coefficients, their covariances and their degrees of freedom.</summary>
internal static class EstimatesJson
{
    public static JObject Write(FittedModel model, int version)
    {
        JObject members = CommonMembers(model);
        if (version == 1) return members;

        members["varianceRange"] = model.Variance?.Range is var (least, most) ? Numbers([least, most]) : null;
        return members;
    }

    private static JObject CommonMembers(FittedModel model) => new()
    {
        ["mean"] = Write(model.Mean),
        ["variance"] = model.Variance is { } variance ? Write(variance.Coefficients) : null,
        ["standardDeviation"] = Number(model.ConstantDeviation),
        ["meanDegreesOfFreedom"] = Number(model.MeanDegrees),
        ["residualDegreesOfFreedom"] = Number(model.ResidualDegrees),
        ["covarianceSlopes"] = model.Slopes is { } slopes ? Write(slopes) : null,
    };

    public static FittedModel Read(JsonPart estimates, ModelSpecification specification, int version)
    {
        Estimates mean = ReadCoefficients(estimates["mean"], specification.Mean);
        FittedModel constant = new()
        {
            Specification = specification,
            Mean = mean,
            MeanDegrees = estimates["meanDegreesOfFreedom"].Degrees(),
            ResidualDegrees = estimates["residualDegreesOfFreedom"].OrNull?.Degrees(),
            ConstantDeviation = estimates["standardDeviation"].OrNull?.Positive(),
            Variance = null,
            Slopes = null,
        };
        bool hasVariance = estimates["variance"].OrNull is not null;
        bool hasSlopes = estimates["covarianceSlopes"].OrNull is not null;
        bool isConsistent = hasVariance
            ? constant.ConstantDeviation is null && !(hasSlopes && constant.ResidualDegrees is not null)
            : constant is { ConstantDeviation: not null, ResidualDegrees: not null } && !hasSlopes;
        if (!isConsistent) throw estimates.Fault("describes neither a constant variance nor a fitted one");
        if (!hasVariance) return constant;

        Estimates gamma = ReadCoefficients(estimates["variance"], specification.Variance);
        JsonPart? slopes = estimates["covarianceSlopes"].OrNull;
        JsonPart? range = version > 1 ? estimates["varianceRange"].OrNull : null;
        return constant with
        {
            Variance = new(specification.Function, specification.UsesFittedValues, gamma) { Range = ReadRange(range) },
            Slopes = slopes is null ? null : ReadSlopes(slopes, mean.Values.Length, gamma.Values.Length),
        };
    }

    private static (double, double)? ReadRange(JsonPart? range) => range?.Numbers(count: 2) switch
    {
        null => null,
        [var least, var most] when least <= most => (least, most),
        _ => throw range.Fault("is out of order"),
    };

    private static JArray Write(Estimates estimates) => new(estimates.Terms.Select((term, j) => new JObject
    {
        ["term"] = term,
        ["estimate"] = Number(estimates.Values[j]),
        ["degreesOfFreedom"] = Number(estimates.Degrees[j]),
        ["covarianceFactor"] = Numbers(estimates.Factor[j]),
    }));

    private static Estimates ReadCoefficients(JsonPart coefficients, ColumnLayout columns)
    {
        int count = columns.Kept.Count;
        string[] terms = coefficients.Items(coefficient => coefficient["term"].Text(), count);
        if (!terms.SequenceEqual(columns.Kept.Select(column => column.Name)))
        {
            throw coefficients.Fault($"must have the terms {Wording.List(columns.Kept.Select(c => c.Name))}, in order");
        }
        return new(
            terms,
            coefficients.Items(coefficient => coefficient["estimate"].Number()),
            coefficients.Items(coefficient => coefficient["covarianceFactor"].Numbers(count)),
            coefficients.Items(coefficient => coefficient["degreesOfFreedom"].Degrees()));
    }

    private static JObject Write(CovarianceSlopes slopes) => new()
    {
        ["factor"] = new JArray(slopes.Factor.Select(row => Numbers(row))),
        ["moments"] = new JArray(slopes.Moments.Select(Write)),
    };

    private static CovarianceSlopes ReadSlopes(JsonPart slopes, int meanCount, int varianceCount)
    {
        PairMoments[] moments = slopes["moments"].NamedItems(
            pair => ReadPair(pair, meanCount, varianceCount),
            pair => $"{pair.First}, {pair.Second}");
        if (moments.Count(pair => pair.First == pair.Second && pair.Values.Length > 0) < meanCount)
        {
            throw slopes["moments"].Fault("must pair each of the mean's columns with itself");
        }

        // In orthonormal coordinates, a variance coefficient's own variance is at least 2.
        double[][] factor = slopes["factor"].Items(row => row.Numbers(varianceCount), varianceCount);
        bool isInScale = factor.Sum(row => row.Sum(value => value * value)) is > 1 and < 1e100;
        return isInScale ? new(moments, factor) : throw slopes["factor"].Fault("is out of scale");
    }

    private static JObject Write(PairMoments pair) => new()
    {
        ["pair"] = Numbers([pair.First, pair.Second]),
        ["columns"] = Numbers(pair.Columns),
        ["values"] = Numbers(pair.Values),
    };

    private static PairMoments ReadPair(JsonPart moments, int meanCount, int varianceCount)
    {
        int[] pair = moments["pair"].Items(index => index.Integer(most: meanCount - 1), count: 2);
        if (pair[1] > pair[0]) throw moments["pair"].Fault("must have the greater index first");
        int[] columns = moments["columns"].NamedItems(index => index.Integer(most: varianceCount - 1), j => $"{j}");

        // They are sums of products of three columns of length 1.
        double Moment(JsonPart part) => part.Number(value => Math.Abs(value) < 1.001, "must lie between -1 and 1");
        return new(pair[0], pair[1], columns, moments["values"].Items(Moment, columns.Length));
    }
}
