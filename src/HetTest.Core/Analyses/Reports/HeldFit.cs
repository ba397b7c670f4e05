using HetTest.Core.Analyses.FoundModels;
using HetTest.Core.Analyses.Predictions;
using HetTest.Core.Diagnostics;
using HetTest.Core.Modelling;
using HetTest.Core.Search.Models;

namespace HetTest.Core.Analyses.Reports;

/// <summary>Something that each row has, and that can be an axis of a plot.</summary>
/// <param name="Columns">Those that it is made of.</param>
/// <param name="Values">For dates, days since 1970. For a category, each row's index among the levels.</param>
internal sealed record RowValues(string Name, IReadOnlyList<string> Columns, double[] Values)
{
    public bool AreDates { get; init; }

    /// <summary>Null unless it is a category.</summary>
    public string[]? Levels { get; init; }

    public static RowValues OfNumber(Frame frame, string column) =>
        new(column, [column], frame.Numbers(column)) { AreDates = frame.Data.IsDate(column) };

    public static RowValues OfCategory(Category category) =>
        new(category.Name, [category.Name], [.. category.Codes.Select(code => (double)code)])
        {
            Levels = category.Levels,
        };

    public static RowValues OfOrder(Frame frame)
    {
        Timeline timeline = new(frame, frame.Data.Model.OrderBy!);
        return new(timeline.Time.Name, timeline.Time.Columns, frame.OrderValues()!) { AreDates = timeline.HasDates };
    }
}

/// <summary>What Get-RegressionPrediction gives along one subject, with the other columns at typical values.</summary>
internal sealed class HeldFit
{
    private readonly FitOutcome fit;
    private readonly Profiles typical;
    private readonly BandModel bands;
    private readonly RowValues subject;
    private readonly double[]?[] ownNumbers;

    public HeldFit(FitOutcome fit, Frame frame, Profiles typical, RowValues subject)
    {
        this.fit = fit;
        this.typical = typical;
        this.subject = subject;
        bands = new FitPredictor(fit, new(), new(Spread.UsualLevel)).Prepare();
        ownNumbers = [.. Model.Numbers.Select(input => IsOwn(input.Name) ? frame.Numbers(input.Name) : null)];
    }

    /// <summary>Such as "Load at 52", for each of the other columns that the limits depend on.</summary>
    public IReadOnlyList<string> Held =>
    [
        .. ColumnsOf(Model).Union(Model.Weight?.Columns ?? []).Except(subject.Columns).Select(HeldAt),
    ];

    private ModelSpecification Model => fit.Model.Specification;

    private Scale Scale => fit.Search!.Scale;

    public static IEnumerable<string> ColumnsOf(ModelSpecification model) =>
        model.Formula.Predictors.SelectMany(variable => variable.Columns).Distinct();

    /// <summary>With the subject as one row has it; null where the fit says nothing.</summary>
    public Band? AtRow(int row) => OnScale(row)?.Map(value => Scale.Undo(value));

    /// <summary>For a subject that is one column of numbers.</summary>
    public Band? AtValue(double value) => OnScale(_ => value, level: null)?.Map(center => Scale.Undo(center));

    /// <summary>A row's response if its other columns were typical: as many deviations from the fit as it is.</summary>
    public double? Moved(int row)
    {
        if (OnScale(row) is not { } band) return null;
        double deviations = fit.Observations.Residuals[row] / fit.Observations.StandardDeviations[row];
        return Scale.Undo(band.Center + deviations * band.Deviation);
    }

    private bool IsOwn(string column) => subject.Columns.Contains(column);

    private string HeldAt(string column)
    {
        if (Model.Labels.Contains(column)) return $"{column} at {Wording.Quote(typical.TypicalLabel(column))}";
        NumericInput input = Model.Numbers[Model.PlaceOfNumber(column)];
        string value = ColumnFinding.Label(typical.TypicalNumber(column), input.Format.Kind, input.Most - input.Least);
        return $"{column} at {value}";
    }

    private Band? OnScale(int row) => OnScale(own => own[row], subject.Levels?[(int)subject.Values[row]]);

    private Band? OnScale(Func<double[], double> pick, string? level)
    {
        double Number(NumericInput input, double[]? own) => own is null ? typical.TypicalNumber(input.Name) : pick(own);
        string Label(string column) => level is not null && IsOwn(column) ? level : typical.TypicalLabel(column);
        try
        {
            NewRow row = new(Model, [.. Model.Numbers.Zip(ownNumbers, Number)], [.. Model.Labels.Select(Label)], 0);
            return bands.At(row) is { IsFinite: true } band ? band : null;
        }
        catch (HetTestException)
        {
            // A term such as 1/x may be undefined between two rows, and two levels may never have met.
            return null;
        }
    }
}
