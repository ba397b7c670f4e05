using HetTest.Core.Diagnostics;
using HetTest.Core.Modelling;
using HetTest.Core.Modelling.Formulas;

namespace HetTest.Core.Analyses.Reports;

/// <summary>What bears on one group's model, and so is worth plotting. These are the user's own columns.</summary>
internal sealed class PlotSubjects
{
    private readonly GroupDetail detail;

    public PlotSubjects(GroupDetail detail)
    {
        this.detail = detail;
        RowEstimates rows = detail.Best.Observations;
        string residual = Design.RootWeights is null ? "Residual" : "Weighted residual";
        Observed = new(detail.Best.Response, Frame.Numbers(Design.Formula.Response!));
        Fitted = new($"Fitted {Observed.Name}", rows.Fitted);
        Residuals = new(residual, Design.Weighted([.. rows.Residuals]));
        SolePredictor = FindSolePredictor();
    }

    public RowValues Observed { get; }

    public RowValues Fitted { get; }

    public RowValues Residuals { get; }

    /// <summary>The one column that the fit and its limits depend on; null if there are more, or none.</summary>
    public RowValues? SolePredictor { get; }

    /// <summary>What the data and the residuals are shown against.</summary>
    public RowValues Horizontal => field ??= SolePredictor ?? (Design.Formula.Terms.Count > 0 ? Fitted : RowNumbers());

    /// <summary>The fit along the sole predictor; empty unless that is a number.</summary>
    public List<PredictionLimits> Curve =>
        field ??= SolePredictor is { Levels: null } number ? PredictionLimits.Along(detail.Best.Model, number) : [];

    private Design Design => detail.Design;

    private Frame Frame => Design.Frame;

    private Direction Direction => detail.Decision.Test.Judgement.Direction;

    /// <summary>By -OrderBy, or a date, or whatever the errors were found to follow; null if there is none.</summary>
    public RowValues? Order()
    {
        if (Frame.Data.Model.OrderBy is { } order)
        {
            return order.IsPlain ? RowValues.Of(Frame, order.Columns[0]) : new(order.Name, Frame.OrderValues()!);
        }
        string? date = NumbersIn(Design.Formula.Predictors).FirstOrDefault(name => RowValues.IsDate(Frame.Data, name));
        if ((date ?? detail.Correlation?.Order) is { } column) return RowValues.Of(Frame, column);
        return detail.Correlation is not null || Direction == Direction.EarlierErrors ? RowNumbers() : null;
    }

    /// <summary>What the spread was tested against, and what its fitted model depends on.</summary>
    public List<RowValues> SpreadPredictors()
    {
        IEnumerable<Term> modelled = detail.Variance.Candidate.Terms ?? [];
        List<Variable> variables = [.. Design.VarianceTerms.Concat(modelled).SelectMany(t => t.Variables).Distinct()];
        bool followsFitted = Design.UsesFittedValues
            || Direction == Direction.FittedValues
            || detail.Variance.Candidate.Terms is null;
        List<RowValues> predictors = followsFitted ? [Horizontal] : [];
        try
        {
            predictors.AddRange(NumbersIn(variables).Select(column => RowValues.Of(Frame, column)));
            predictors.AddRange(variables.Where(Frame.Data.IsCategory).Select(Design.CategoryOf).Select(RowValues.Of));
        }
        catch (HetTestException)
        {
            // A fault in a variance predictor that the tests did not use. What has been read can still be shown.
        }
        return [.. predictors.GroupBy(predictor => predictor.Name, (_, same) => same.First())];
    }

    private RowValues? FindSolePredictor()
    {
        ModelSpecification model = detail.Best.Model.Specification;
        List<Variable> predictors = [.. model.Formula.Predictors];
        if (predictors is [var only] && model.IsCategory(only) && model.Weight is null)
        {
            return RowValues.Of(Design.CategoryOf(only));
        }
        if (predictors.Count == 0 || model.Labels.Count > 0) return null;
        List<string> columns = [.. predictors.SelectMany(v => v.Columns).Union(model.Weight?.Columns ?? [])];
        return columns is [var column] ? RowValues.Of(Frame, column) : null;
    }

    private IEnumerable<string> NumbersIn(IEnumerable<Variable> variables) =>
        variables.Where(v => !Frame.Data.IsCategory(v)).SelectMany(v => v.NumericColumns).Distinct();

    private RowValues RowNumbers() =>
        new("Row", Array.ConvertAll(detail.Best.Observations.SourceRows, row => (double)row));
}
