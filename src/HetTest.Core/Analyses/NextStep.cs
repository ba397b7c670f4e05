using HetTest.Core.Diagnostics;
using HetTest.Core.Input.Cells;
using HetTest.Core.Methods;
using HetTest.Core.Modelling;
using HetTest.Core.Modelling.Formulas;

namespace HetTest.Core.Analyses;

/// <summary>The command to run after a verdict.</summary>
internal static class NextStep
{
    private const double UsualAlpha = 0.05;

    private static readonly string[] VarianceFunction = ["VarianceFunction", "VarianceExponent"];
    private static readonly string[] Terms = ["Response", "Predictor", "VariancePredictor", "Formula", "NoIntercept"];

    /// <summary>Null if there is nothing more to do.</summary>
    /// <param name="model">The call, with only its source and its model.</param>
    public static CommandLine? After(Judgement judgement, CommandLine model, Design design, double alpha)
    {
        if (judgement.Verdict == Verdict.NoEvidence) return null;
        if (judgement.Verdict == Verdict.Heteroskedastic)
        {
            return Describe(judgement.Direction, model.Without(VarianceFunction), design);
        }
        CommandLine auto = AskAuto(judgement.Direction, model.For("Test-Heteroskedasticity"), design);
        return alpha == UsualAlpha ? auto : auto.WithCode("Alpha", CellReader.Label(alpha));
    }

    private static CommandLine Describe(Direction direction, CommandLine model, Design design) => direction switch
    {
        Direction.EarlierErrors => WithVarianceTerms(model, design, terms: null).For("Get-RegressionFit"),
        Direction.Order => AlongOrder(model, design).For("Compare-VarianceModel"),
        _ => model.For("Compare-VarianceModel"),
    };

    /// <summary>The call that gives the second opinion.</summary>
    private static CommandLine AskAuto(Direction direction, CommandLine model, Design design)
    {
        bool takesLogarithms = direction == Direction.VariancePredictors && design.Function.Kind == VarianceKind.Power;
        if (!takesLogarithms) model = model.Without(VarianceFunction);
        if (direction == Direction.Order)
        {
            model = AlongOrder(model, design);
        }
        else if (direction == Direction.FittedValues || design.UsesFittedValues)
        {
            model = WithVarianceTerms(model, design, terms: null).WithSwitch("FittedValues");
        }
        if (design.Frame.Data.Request.OrderBy is { } order) model = model.With("OrderBy", order);
        return model.With("Method", Catalogue.Auto);
    }

    private static CommandLine AlongOrder(CommandLine model, Design design) =>
        WithVarianceTerms(model, design, [new([design.Frame.Data.Model.OrderBy!])]);

    private static CommandLine WithVarianceTerms(CommandLine model, Design design, IReadOnlyList<Term>? terms) =>
        terms is null && !design.Frame.Data.Request.NamesVariancePredictors
            ? model
            : model.Without(Terms).With("Formula", (design.Formula with { VarianceTerms = terms }).Text);
}
