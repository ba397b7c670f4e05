using HetTest.Core.Modelling;
using HetTest.Core.Modelling.Formulas;

namespace HetTest.Core.Search.Models;

/// <summary>The user's model on all of a group's rows. It keeps no design, which for many rows is large.</summary>
internal sealed class GivenModel
{
    public GivenModel(Frame frame, VarianceFunction function)
    {
        // A variance function that is named needs terms, which are the predictors by default.
        Formula asked = frame.Data.Formula;
        VarianceTerms = asked.VarianceTerms ?? (function.Kind == VarianceKind.Exponential ? [] : asked.Terms);
        Formula = asked with { VarianceTerms = VarianceTerms };
        Frame = frame;
        Function = function;
    }

    public Frame Frame { get; }

    public Formula Formula { get; }

    public IReadOnlyList<Term> VarianceTerms { get; }

    public VarianceFunction Function { get; }

    /// <summary>Null without weights.</summary>
    public double[]? RootWeights => field ??= Frame.Data.Model.Weight is { } weight
        ? Array.ConvertAll(Frame.Numbers(weight), Math.Sqrt)
        : null;

    public Candidate Plain => field ??= new(Scale.Identity, [.. Formula.Terms], [.. VarianceTerms]);

    public VarianceFunction FunctionOf(Candidate model) => model.FittedSpread is { } kind ? new(kind) : Function;

    public Formula FormulaOf(Candidate model) => Formula with
    {
        Response = model.Scale.ApplyTo(Formula.Response!),
        Terms = model.MeanTerms,
        VarianceTerms = model.FittedSpread is null ? model.SpreadTerms : null,
    };

    public Design DesignOf(Candidate model, Workload workload) =>
        new(Frame, FormulaOf(model), FunctionOf(model), spareRows: 1, model.FittedSpread is not null, workload);
}
