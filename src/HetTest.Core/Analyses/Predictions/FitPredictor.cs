using HetTest.Core.Fitting;
using HetTest.Core.Input;
using HetTest.Core.Input.Cells;
using HetTest.Core.Modelling;
using HetTest.Core.Modelling.Formulas;
using HetTest.Core.Numerics;
using HetTest.Core.Search.Models;

namespace HetTest.Core.Analyses.Predictions;

/// <summary>Predicts rows from one fit, in the way that the options ask.</summary>
internal sealed class FitPredictor
{
    private readonly FitOutcome fit;
    private readonly PredictionOptions options;
    private readonly HalfWidths halfWidths;
    private readonly ResponseScale? scale;
    private readonly Extrapolation? extrapolation;
    private readonly int? solvedPlace;
    private readonly string? note;
    private BandModel? bands;
    private Solver? solver;

    public FitPredictor(FitOutcome fit, PredictionOptions options, HalfWidths halfWidths)
    {
        this.fit = fit;
        this.options = options;
        this.halfWidths = halfWidths;
        scale = options.UsesOriginalScale ? ResponseScale.Of(Response) : ResponseScale.Of(fit);
        extrapolation = fit.Search is null ? null : new(fit);
        solvedPlace = options.SolveFor is { } name ? FindSolved(name) : null;
        note = Notice.Join(Warnings);
    }

    public static Notice ConstantVarianceWarning { get; } = new Notice(
        "These limits assume a constant variance, but that of the fit's data changes: they are too narrow where it " +
        "is large, and too wide elsewhere. Fit with -Estimator Reml; Compare-VarianceModel finds the best model.");

    public static Notice OutlierWarning { get; } = new Notice(
        "The fit's data has outliers, which can shift these limits and make them far too wide. " +
        "Check the fit's OutlierRows for typos, and fit again.");

    public ModelSpecification Model => fit.Model.Specification;

    public string? Group => fit.Rows.Group;

    /// <summary>The reasons to distrust every prediction from this fit.</summary>
    public IEnumerable<Notice> Warnings
    {
        get
        {
            if (fit.VarianceChanges && fit.Model.Variance is null) yield return ConstantVarianceWarning;

            // Empirical limits are asked for where wild errors are expected.
            bool expectsOutliers = IsRobust || options.Interval == IntervalKind.Empirical;
            if (fit.OutlierRows.Count > 0 && !expectsOutliers) yield return OutlierWarning;
        }
    }

    public bool ChangesScale => scale is not null;

    /// <summary>The column that is found, and so never read.</summary>
    public string? SolvedColumn => solvedPlace is { } place ? Model.Numbers[place].Name : null;

    /// <summary>The columns without which no row can be predicted.</summary>
    public IEnumerable<string> RequiredColumns
    {
        get
        {
            IEnumerable<Variable> needed = solvedPlace is null ? Model.Formula.Predictors : Model.Formula.Variables;
            if (Model.Weight is { } weight) needed = needed.Append(weight);
            return needed.SelectMany(variable => variable.Columns).Where(column => column != SolvedColumn);
        }
    }

    public Variable Response => Model.Formula.Response!;

    private bool IsRobust => fit.Options.Estimator == Estimator.Robust;

    /// <summary>The columns of numbers on which the mean depends.</summary>
    public static List<string> SolvableColumns(ModelSpecification model)
    {
        bool IsContinuous(string name) => model.Numbers[model.PlaceOfNumber(name)].Format.Kind != ValueKind.Boolean;
        IEnumerable<string> inMean = model.Mean.Kept
            .SelectMany(column => column.Numbers)
            .Concat(model.Formula.Offsets)
            .SelectMany(variable => variable.NumericColumns);
        return [.. inMean.Except(model.Formula.Response!.Columns).Except(model.Labels).Where(IsContinuous)];
    }

    /// <summary>Fails now if it would for every row.</summary>
    public BandModel Prepare() => bands ??= new(fit.Model, halfWidths, ResidualLimits())
    {
        Ceiling = IsRobust ? RobustLimits.Ceiling(fit, options.ConfidenceLevel) : null,
        IsRoot = fit.Search?.Scale == Scale.SquareRoot,
    };

    /// <inheritdoc cref="NewRow"/>
    public Prediction Predict(double[] numbers, string?[] labels, int sourceRow)
    {
        if (solvedPlace is { } place) return Solve(place, numbers, labels, sourceRow);
        NewRow row = new(Model, numbers, labels, sourceRow);
        bool isExtrapolated = extrapolation?.IsOutside(numbers) ?? row.IsExtrapolated;
        Notice? far = isExtrapolated ? extrapolation?.NoticeOn(numbers) : null;
        if (far is not null) extrapolation!.Hold(numbers);

        Band band = Prepare().At(row);
        if (far is not null) band = extrapolation!.Curb(band);
        band = band with { Deviation = DeviationAt(band.Center, band) };
        if (scale is not null) band = band.Map(scale.Undo);
        if (!band.IsFinite) throw TooFar(sourceRow);
        double? observed = Observed(row);
        return new(sourceRow, Group, band, isExtrapolated)
        {
            Observed = observed,
            IsOutside = observed is null ? null : observed < band.Lower || observed > band.Upper,
            Note = NoteWith(far),
        };
    }

    private static HetTestException TooFar(int sourceRow) => new(
        ErrorId.UndefinedStatistic,
        $"Row {sourceRow} lies so far from the fit's data that its limits are too large to compute. " +
        "Check its cells and their units.");

    private string? NoteWith(params Notice?[] notices) =>
        notices.Any(each => each is not null) ? Notice.Join([.. notices.OfType<Notice>(), .. Warnings]) : note;

    /// <summary>The standard deviation, by the delta method, where a search has transformed the response.</summary>
    private double DeviationAt(double level, Band band) =>
        (fit.Search?.Scale ?? Scale.Identity).Deviation(level, band.Deviation);

    private Prediction Solve(int place, double[] numbers, string?[] labels, int sourceRow)
    {
        solver ??= new(Prepare(), Model, place);
        NewRow row = new(Model, numbers, labels, sourceRow);
        Solution solution = solver.Solve(row.Number(Response), numbers, labels, sourceRow);
        numbers[place] = solution.Band.Center;
        Band band = solution.Band with { Deviation = DeviationAt(row.Number(Response), solution.Band) };
        return new(sourceRow, Group, band, extrapolation?.IsOutside(numbers) ?? row.IsExtrapolated)
        {
            Observed = Observed(row),
            Note = NoteWith(solution.Notice, extrapolation?.NoticeOn(numbers)),
        };
    }

    private double? Observed(NewRow row)
    {
        if (scale is null) return row.Response();
        return row.HasResponse ? row.Number(scale.Original) : null;
    }

    /// <summary>Null where the limits follow from a t alone.</summary>
    private ResidualPair? ResidualLimits()
    {
        if (options.Interval == IntervalKind.Empirical) return EmpiricalLimits();
        return IsRobust ? RobustLimits.For(fit, options.ConfidenceLevel) : null;
    }

    private ResidualPair EmpiricalLimits()
    {
        ResidualRanks ranks = ResidualRanks.Of(fit);
        double level = options.ConfidenceLevel;
        string owner = Group is null ? "the fit" : $"the fit of group {Wording.Quote(Group)}";
        return ranks.For(level) ?? throw new HetTestException(
            ErrorId.TooFewRows,
            $"Empirical limits at a level of {Wording.Number(level)} need the residuals of at least " +
            $"{Wording.Count(ResidualRanks.FewestRows(level), "row")}, but {owner} has {Wording.Count(ranks.Count)}. " +
            "Lower -ConfidenceLevel, or use -Interval Normal.");
    }

    private int FindSolved(string name)
    {
        List<string> solvable = SolvableColumns(Model);
        Header header = new(solvable);
        if (header.Contains(name)) return Model.PlaceOfNumber(solvable[header.Find(name)]);
        string choices = solvable.Count == 0
            ? " This fit has none."
            : $"{Wording.Suggestion(name, solvable)} This fit has {Wording.List(solvable)}.";
        throw new HetTestException(
            ErrorId.InvalidParameter,
            $"-SolveFor needs a numeric predictor of the mean, which {Wording.Quote(name)} is not.{choices}");
    }
}
