using HetTest.Core.Analyses.FoundModels;
using HetTest.Core.Modelling;
using HetTest.Core.Modelling.Formulas;
using HetTest.Core.Search.Models;

namespace HetTest.Core.Analyses.Predictions;

/// <summary>
/// What a found model does with a row beyond its data. The user did not choose its logarithms and roots, so they must
/// not refuse the row: it gets finite limits, and a note.
/// </summary>
internal sealed class Extrapolation
{
    // A row is far if it is outside by this share of the range, or under a logarithm by half.
    private const double Far = 0.1;

    // A number's logarithm is followed to this factor below the data.
    private const double LargestFactor = 10;

    private readonly List<Column> columns = [];
    private readonly bool isLogarithm;

    public Extrapolation(FitOutcome fit)
    {
        isLogarithm = fit.Search!.Scale == Scale.Logarithm;

        // A step is a category: it lasts, so that no later time is beyond it.
        ModelSpecification model = fit.Model.Specification;
        List<Variable> numbers = [.. model.Formula.Predictors.Where(variable => !model.IsCategory(variable))];
        List<Expression> parts = [.. numbers.SelectMany(variable => variable.Expression.Parts)];
        foreach (string name in numbers.SelectMany(variable => variable.NumericColumns).Distinct())
        {
            int place = model.PlaceOfNumber(name);
            NumericInput input = model.Numbers[place];
            bool IsUnder(Scale scale) => parts.Exists(part => scale.ColumnIn(part) == name);
            double floor = IsUnder(Scale.SquareRoot) ? 0 : double.NegativeInfinity;
            columns.Add(new(place, input, IsUnder(Scale.Logarithm) ? input.Least / LargestFactor : floor));
        }
    }

    public bool IsOutside(double[] numbers) => columns.Exists(column => column.IsOutside(numbers[column.Place], 0));

    /// <summary>Null unless the row is far outside.</summary>
    public Notice? NoticeOn(double[] numbers)
    {
        if (columns.Find(column => column.IsFar(numbers[column.Place])) is not var (place, input, floor)) return null;

        string Label(double value) => ColumnFinding.Label(value, input.Format.Kind, input.Most - input.Least);
        string held = numbers[place] < floor ? $" They are those for {Label(floor)}." : "";
        return new(
            $"{Wording.Quote(input.Name)} is {Label(numbers[place])}, far outside the fit's data " +
            $"({Label(input.Least)} to {Label(input.Most)}), so these limits may not hold.{held}");
    }

    /// <summary>Raises, in place, the numbers that have no root or logarithm, or all but none.</summary>
    public void Hold(double[] numbers)
    {
        foreach (Column column in columns) numbers[column.Place] = Math.Max(numbers[column.Place], column.Floor);
    }

    /// <summary>Keeps exponential growth from overflowing.</summary>
    public Band Curb(Band band) => isLogarithm ? band.Map(value => Math.Min(value, Math.Log(1e300))) : band;

    private sealed record Column(int Place, NumericInput Input, double Floor)
    {
        public bool IsOutside(double value, double share)
        {
            double margin = share * (Input.Most - Input.Least);
            return value < Input.Least - margin || value > Input.Most + margin;
        }

        public bool IsFar(double value) => IsOutside(value, Far) || value < Floor * LargestFactor / 2;
    }
}
