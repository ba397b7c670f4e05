using HetTest.Core.Input;
using HetTest.Core.Input.Cells;
using HetTest.Core.Modelling.Formulas;

namespace HetTest.Core.Modelling;

/// <summary>The columns that a model uses, and their complete rows by group.</summary>
internal sealed class ModelData
{
    private readonly int sourceRowCount;

    public ModelData(ModelRequest request, Table table, Log log)
    {
        Request = request;
        Model = new(request, table.Header);
        sourceRowCount = table.RowCount;
        Columns = new(Model, table, log);

        // Only now is it known which columns hold dates, and which time spans.
        string? orderFault = Model.OptionalOrder is { } optional ? FaultOfCells(optional, log) : null;
        TimeUnits? units = Model.UsedColumns.Any(name => KindOf(name) == ValueKind.Duration) ? new(KindOf) : null;
        if (units is not null) Model = new(request, table.Header, units);
        FormulaText = Formula.Text;
        Baselines = FindBaselines();
        RequireTestedLevels();
        ResponseUse.WarnIfRevealing(Formula, Model.Weight, "-Weight", log);
        List<RowGroup> groups = RowGroups.Split(Model, Columns, log);
        if (Model.OptionalOrder is { } order && (orderFault ?? FaultOf(order, groups)) is { } fault)
        {
            log.WarnOfData(new Notice($"-OrderBy is ignored. {fault}"));
            Request = request with { OrderBy = null };
            Model = new(Request, table.Header, units);
        }
        ResponseUse.WarnIfRevealing(Formula, Model.OrderBy, "-OrderBy", log);
        if (Misunderstandings.AboutBar(Model) is { } bar) log.WarnOfData(bar);

        // Only a note, since the order may be given just for the check of serial correlation.
        DataWarnings = [.. log.DataWarnings, .. new[] { Misunderstandings.AboutOrder(Model) }.OfType<Notice>()];
        Frames = groups.ConvertAll(group => new Frame(this, group));
        RowCount = Frames.Sum(frame => frame.Count);
    }

    public ModelRequest Request { get; }

    public BoundModel Model { get; }

    public Formula Formula => Model.Formula;

    /// <summary>The model as fitted, which parses back as -Formula.</summary>
    public string FormulaText { get; }

    public InputColumns Columns { get; }

    /// <summary>The levels that -Baseline or relevel() chose, by column, both as the data spells them.</summary>
    public IReadOnlyDictionary<string, string> Baselines { get; }

    /// <summary>One for each group, in order of first appearance; just one without groups.</summary>
    public IReadOnlyList<Frame> Frames { get; }

    /// <summary>The complete rows of all the groups.</summary>
    public int RowCount { get; }

    /// <inheritdoc cref="Log.DataWarnings"/>
    public IReadOnlyList<Notice> DataWarnings { get; }

    /// <inheritdoc cref="InputColumns.Find"/>
    public InputColumn Find(string name) => Columns.Find(name);

    public bool IsCategory(Variable variable) => Columns.IsCategory(variable);

    public bool IsDate(string column) => Find(column).Format?.Kind == ValueKind.Date;

    /// <summary>Another formula on the columns that were read, which it must spell as the header does.</summary>
    public Formula Parse(string formula) => FormulaParser.Restore(formula, Model.PiIsNumber);

    /// <summary>The number in the source, counted from 1 below the header, of one of the model's rows.</summary>
    public int SourceRow(int row) => row % sourceRowCount + 1;

    private ValueKind? KindOf(string column) => Model.UsedColumns.Contains(column) ? Find(column).Format?.Kind : null;

    /// <summary>Why an order's cells cannot be read; null if they can.</summary>
    private string? FaultOfCells(Variable order, Log log)
    {
        try
        {
            Columns.SettleAlso(order, log);
            return null;
        }
        catch (HetTestException error)
        {
            return error.Message;
        }
    }

    /// <summary>Why an order cannot place every row that is used; null if it can.</summary>
    private string? FaultOf(Variable order, List<RowGroup> groups)
    {
        int unplaced = groups.Sum(group => Columns.Evaluate(order, group.Rows).Count(key => !double.IsFinite(key)));
        if (unplaced == 0) return null;
        return $"{Wording.Quote(order.Name)} has no value in {Wording.Count(unplaced, "row")}. " +
            "Fill in the cells, or remove their rows.";
    }

    private Dictionary<string, string> FindBaselines()
    {
        Dictionary<string, string> baselines = [];
        foreach (Baseline baseline in Model.Baselines)
        {
            string column = baseline.Column;
            List<Variable> uses = [.. Formula.Predictors.Where(v => v.IsPlain && v.Columns[0] == column)];
            if (!uses.Exists(IsCategory))
            {
                string fault = uses.Count > 0
                    ? $"is read as numbers. If it holds categories, add -Categorical {CodeText.Argument(column)}."
                    : "is no category of the model. Make it a predictor, or take it out of -Baseline.";
                throw new HetTestException(
                    ErrorId.InvalidParameter, $"-Baseline names column {Wording.Quote(column)}, which {fault}");
            }
            string level = LevelNames.Find(baseline.Level, Find(column), baseline.Source);
            if (baseline.Source != "-Baseline" && baselines.TryGetValue(column, out string? other) && other != level)
            {
                throw new HetTestException(ErrorId.InvalidParameter,
                    $"Column {Wording.Quote(column)} is given the baselines {Wording.List([other, level])}. Keep one.");
            }
            baselines[column] = level;
        }
        return baselines;
    }

    /// <summary>A test for a mistyped level would be false in every row, without a word.</summary>
    private void RequireTestedLevels()
    {
        foreach (LevelTest test in Model.Variables.SelectMany(variable => variable.LevelTests))
        {
            InputColumn column = Find(test.Column);
            if (!column.Labels.Contains(test.Level)) throw LevelNames.Unknown(test.Level, column, test.Text);
        }
    }
}

/// <summary>Reads the columns of a model from a source of rows.</summary>
internal sealed class ModelReader
{
    private readonly ModelRequest request;
    private readonly IRowSource source;
    private readonly TableBuilder builder;

    /// <summary>Checks the request and opens the source, so that a pipeline can start to deliver.</summary>
    public ModelReader(ModelRequest request, IRowSource source)
    {
        this.request = request;
        this.source = source;
        builder = new(request.NamedColumns(), Choose, request.Cells) { WantsEveryColumn = request.UsesEveryColumn };
        source.Open(builder);
    }

    public ModelData ReadToEnd(Log log, Workload workload)
    {
        source.ReadToEnd(log, workload);
        return new(request, builder.Build(log), log);
    }

    private ColumnChoice Choose(Header header) => new BoundModel(request, header).ChooseColumns();
}
