using HetTest.Core.Diagnostics;
using HetTest.Core.Modelling;

namespace HetTest.Core.Analyses;

/// <summary>The command to run after a verdict.</summary>
internal static class NextStep
{
    /// <summary>Null if there is nothing more to do.</summary>
    /// <param name="model">The call, with only its source and its model.</param>
    public static CommandLine? After(Judgement judgement, CommandLine model, Design design)
    {
        if (judgement.Verdict == Verdict.NoEvidence && !judgement.Caveats.OfType<CurvedMean>().Any()) return null;
        model = model.Without("VarianceFunction", "VarianceExponent");
        if (judgement.Direction == Direction.EarlierErrors)
        {
            // No model here follows the earlier errors, but robust standard errors allow for them.
            ModelRequest request = design.Frame.Data.Request;
            model = model.For("Get-RegressionFit").Without("VariancePredictor");
            bool hasBar = request.Formula is not null && design.Formula.VarianceTerms is not null;
            string mean = (design.Formula with { VarianceTerms = null }).Text;
            return hasBar ? model.Without("Formula").With("Formula", mean) : model;
        }
        model = model.For("Find-RegressionModel");
        return design.Frame.Data.Request.OrderBy is { } order ? model.With("OrderBy", order) : model;
    }
}
