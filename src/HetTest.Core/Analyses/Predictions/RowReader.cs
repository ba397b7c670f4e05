using HetTest.Core.Input.Cells;
using HetTest.Core.Modelling;

namespace HetTest.Core.Analyses.Predictions;

/// <summary>Reads the current row as one fit's data was read, and has that fit predict it.</summary>
internal sealed class RowReader
{
    private readonly FitPredictor predictor;
    private readonly List<(int Place, HeldCell Cell, ValueReader Reader)> numberColumns = [];
    private readonly List<(int Place, HeldCell Cell, LevelReader Reader)> labelColumns = [];
    private readonly double[] numbers;
    private readonly string?[] labels;

    public RowReader(FitPredictor predictor, RowCells cells)
    {
        this.predictor = predictor;
        ModelSpecification model = predictor.Model;
        IReadOnlyList<string> markers = model.Stored.MissingValues;
        numbers = [.. model.Numbers.Select(_ => double.NaN)];
        labels = new string?[model.Labels.Count];
        foreach (NumericInput input in model.Numbers.Where(input => input.Name != predictor.SolvedColumn))
        {
            if (cells.WantIfPresent(input.Name) is not { } cell) continue;
            numberColumns.Add((model.PlaceOfNumber(input.Name), cell, cells.ReaderOf(cell, input.Format, markers)));
        }
        foreach (string column in model.Labels)
        {
            if (cells.WantIfPresent(column) is not { } cell) continue;
            IEnumerable<string> levels = model.Stored.Categories.FirstOrDefault(c => c.Name == column)?.Levels
                ?? model.Variables.SelectMany(v => v.LevelTests).Where(t => t.Column == column).Select(t => t.Level);
            labelColumns.Add((model.PlaceOfLabel(column), cell, new(cells.OptionsWith(markers), levels)));
        }
    }

    /// <param name="index">The row's, counted from 0.</param>
    public Prediction Predict(int index)
    {
        foreach ((int place, HeldCell cell, ValueReader reader) in numberColumns)
        {
            numbers[place] = reader.Read(cell.Value, index);
        }
        foreach ((int place, HeldCell cell, LevelReader reader) in labelColumns)
        {
            labels[place] = reader.Read(cell.Value);
        }
        return predictor.Predict(numbers, labels, index + 1);
    }
}
