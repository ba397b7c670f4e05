using HetTest.Core.Input;
using HetTest.Core.Input.Cells;

namespace HetTest.Core.Analyses.Predictions;

/// <summary>Predicts each row as a source delivers it, and keeps none. A row's fault is that row's alone.</summary>
internal sealed class PredictionStream : IRowSink, IOptionalColumns
{
    private readonly FitSet fits;
    private readonly PredictionOptions options;
    private readonly IPredictionReceiver receiver;
    private RowReader[] readers = [];
    private HeldCell[] groupCells = [];
    private HeldCell[] carriedCells = [];
    private KeyValuePair<string, object?>[] carried = [];
    private LevelReader groupReader = null!;
    private string[] groupLevels = [];
    private bool mayLackGroup;

    public PredictionStream(FitSet fits, PredictionOptions options, IPredictionReceiver receiver)
    {
        this.fits = fits;
        this.options = options;
        this.receiver = receiver;
        IEnumerable<string> required = fits.Predictors.SelectMany(predictor => predictor.RequiredColumns);
        IEnumerable<string> responses = fits.Predictors.SelectMany(predictor => predictor.Response.Columns);
        NamedColumns = [.. required.Union(HasOneFit ? [] : fits.GroupColumns).Union(options.CarriedColumns)];
        OptionalColumns = [.. responses.Union(fits.GroupColumns).Except(NamedColumns)];
    }

    public IReadOnlyList<string> NamedColumns { get; }

    public IReadOnlyList<string> OptionalColumns { get; }

    public bool WantsEveryColumn => false;

    public CellSlot[] Slots { get; private set; } = [];

    public int RowCount { get; private set; }

    private bool HasOneFit => fits.Predictors.Count == 1;

    public void Begin(Header header, SourceTraits traits)
    {
        RowCells cells = new(header, traits, options.Cells);
        RequireWeights(header);
        foreach (string column in NamedColumns) cells.Want(column);
        readers = [.. fits.Predictors.Select(predictor => new RowReader(predictor, cells))];

        groupCells = fits.GroupColumns.All(header.Contains) ? [.. fits.GroupColumns.Select(cells.Want)] : [];
        groupLevels = new string[groupCells.Length];
        groupReader = new(cells.OptionsWith(fits.Predictors[0].Model.Stored.MissingValues), fits.KnownLevels);
        mayLackGroup = HasOneFit && fits.GroupColumns.All(traits.UnseenColumns.Contains);

        IEnumerable<string> carriedColumns = options.CarriedColumns.Concat(header.Named.Where(options.AlsoCarries));
        carriedCells = [.. carriedColumns.Select(cells.Want).Distinct()];
        carried = new KeyValuePair<string, object?>[carriedCells.Length];
        Slots = cells.Slots;
    }

    public void EndRow()
    {
        int index = RowCount++;
        Prediction prediction;
        try
        {
            prediction = readers[PlaceOfFit(index)].Predict(index);
        }
        catch (HetTestException error)
        {
            // Where files were joined, the header comes again.
            if (!Slots.Cast<HeldCell>().All(cell => cell.HoldsName)) receiver.Reject(index + 1, error);
            return;
        }
        for (int j = 0; j < carried.Length; j++) carried[j] = new(carriedCells[j].Origin.Name, carriedCells[j].Value);
        receiver.Accept(prediction, carried);
    }

    private int PlaceOfFit(int index)
    {
        if (groupCells.Length == 0) return 0;

        // An object need not name its group when there is just one fit to choose from.
        if (mayLackGroup && Array.TrueForAll(groupCells, cell => cell.Value is null or "")) return 0;
        for (int j = 0; j < groupCells.Length; j++)
        {
            groupLevels[j] = groupReader.Read(groupCells[j].Value) ?? throw new HetTestException(
                ErrorId.MissingCell,
                $"{groupCells[j].Origin.CapitalPlace(index)} is missing, so no fit can be chosen for it. " +
                "Fill in its group, or remove the row.");
        }
        return fits.Find(groupLevels, index + 1);
    }

    private void RequireWeights(Header header)
    {
        IEnumerable<string> columns = fits.Predictors.SelectMany(predictor => predictor.Model.Weight?.Columns ?? []);
        IEnumerable<string> predictors = fits.Predictors[0].Model.Formula.Predictors.SelectMany(used => used.Columns);
        if (columns.Except(predictors).FirstOrDefault(column => !header.Contains(column)) is not { } absent) return;
        throw new HetTestException(
            ErrorId.UnknownColumn,
            $"There is no column {Wording.Quote(absent)}. The fit is weighted, so the limits of a new row depend on " +
            $"its weight: add that column. The columns are {Wording.List(header.Named)}.");
    }
}
