using HetTest.Core.Modelling;
using HetTest.Core.Modelling.Formulas;
using HetTest.Core.Numerics;

namespace HetTest.Core.Search.Spreads;

/// <summary>A log variance that follows a number, in one of several forms.</summary>
/// <param name="Axis">The number.</param>
/// <param name="Columns">Those that the model gave.</param>
internal sealed record NumberTerm(string Name, string? Text, ModelColumn Axis, IReadOnlyList<ModelColumn> Columns)
    : SpreadTerm(Name, Text)
{
    public static readonly double[] Percentiles = [0.05, 0.95];

    // The share of its whole range by which the spread must come back, to be called a valley or a hump.
    private const double TurnShare = 0.25;

    private const int RowsForTurn = 20_000;

    // Up to this many values each get a standard deviation.
    private const int FewValues = 12;

    public NumberTerm(ModelColumn axis)
        : this(axis.Name == ModelColumn.FittedName ? $"the {axis.Name}" : axis.Name, axis.Term?.Text, axis, [axis])
    {
    }

    /// <summary>The axis as a formula has it; null if it is no variable.</summary>
    public Variable? Number { get; init; }

    /// <summary>With the curve that the mean has in this number, which the spread need not have.</summary>
    public NumberTerm? Inherited { get; init; }

    /// <summary>Null for the form that the model gave.</summary>
    public SpreadForm? Form { get; init; }

    /// <summary>A step in place of a slope, or the reverse, that fits about as well; null if none does.</summary>
    public NumberTerm? Rival { get; init; }

    public override int Width => Form?.Width ?? Columns.Count;

    /// <param name="columns">All those that are made of one number.</param>
    public static NumberTerm Of(ModelColumn[] columns, Design design)
    {
        Variable[] variables = [.. columns.Select(column => column.Variables[0]).Distinct()];
        Variable number = variables switch
        {
            [{ Expression: Transform curve }] => new(curve.X),
            [var only] => only,
            _ => Variable.Plain(variables[0].NumericColumns[0]),
        };
        Lazy<double[]> all = new(() => design.Frame.Numbers(number));
        ModelColumn axis = ModelColumn.Of(number, design.Frame) with { Values = () => all.Value };
        string text = string.Join(" + ", variables.Select(variable => variable.Text));
        NumberTerm given = new(number.Name, text, axis, columns) { Number = number };
        bool isInherited = columns.Length > 1 && design.Formula.VarianceTerms is null;
        return isInherited ? given with { Text = number.Text, Columns = [axis], Inherited = given } : given;
    }

    /// <summary>The 5th and 95th percentiles; or the extremes, if those are equal or there are no others.</summary>
    public static Place[] Ends(double[] keys, Func<int, double[]> valuesAt)
    {
        Place[] ends = Place.AtQuantiles(keys, Percentiles, valuesAt);
        bool areFew = ends[0].Name.Equals(ends[1].Name) || Distinct(keys, 2) is not null;
        return areFew ? Place.AtQuantiles(keys, [0, 1], valuesAt) : ends;
    }

    /// <summary>Not to be changed.</summary>
    public double[] Keys(int[]? rows = null) => ValuesOf(Axis, rows);

    public override TermValues Values(int[]? rows = null) =>
        TermValues.Of(Form?.Columns(Keys(rows)) ?? [.. Columns.Select(column => ValuesOf(column, rows))]);

    public override IEnumerable<(Place From, Place To)> Steps(TermValues values) =>
        Ends(Keys(), values.At) is [var low, var high] ? [(low, high)] : [];

    public override IReadOnlyList<Place> Levels(TermValues values)
    {
        double[] keys = Keys();
        Place AtKey(double key) => new(key, values.At(Array.IndexOf(keys, key)));
        if (Distinct(keys, FewValues) is { } few) return few.ConvertAll(AtKey);
        Place[] places = Place.AtQuantiles(keys, [0.05, 0.25, 0.5, 0.75, 0.95], values.At);
        return [.. places.GroupBy(place => place.Name, (_, same) => same.First())];
    }

    public override string Describe(TermValues values, Func<Place, double> effect)
    {
        if (Turn(values, effect) is var (middle, end))
        {
            return $"is {(effect(middle) < effect(end) ? "smallest" : "largest")} in the middle of {Name}";
        }
        Place[] ends = Width == 1 ? Place.AtQuantiles(Keys(), [0, 1], values.At) : Ends(Keys(), values.At);
        return effect(ends[1]) >= effect(ends[0]) ? $"rises with {Name}" : $"falls with {Name}";
    }

    /// <summary>The bottom of a valley or the top of a hump, and the end that differs most; or null.</summary>
    /// <param name="effect">Gives the log variance at a place.</param>
    public (Place Middle, Place End)? Turn(TermValues values, Func<Place, double> effect)
    {
        if (Width == 1) return null;
        double[] probabilities = [.. Enumerable.Range(1, 19).Select(step => step / 20.0)];
        int count = values.Columns[0].Length;
        int[] rows = Sorting.Scattered(count, Math.Min(count, RowsForTurn));
        Place[] course = Place.AtQuantiles(Keys(rows), probabilities, place => values.At(rows[place]));
        Place[] rising = [.. course.OrderBy(effect)];
        Place[] ends = [.. new[] { course[0], course[^1] }.OrderBy(effect)];
        double enough = TurnShare * (effect(rising[^1]) - effect(rising[0]));
        if (effect(ends[0]) - effect(rising[0]) > enough) return (rising[0], ends[1]);
        return effect(rising[^1]) - effect(ends[1]) > enough ? (rising[^1], ends[0]) : null;
    }

    private static double[] ValuesOf(ModelColumn column, int[]? rows) =>
        rows is not null && column.ValuesAt is { } valuesAt ? valuesAt(rows) : Pick(column.Values(), rows);

    /// <summary>In rising order; null if there are more than so many.</summary>
    private static List<double>? Distinct(double[] keys, int most)
    {
        List<double> found = [.. keys.Distinct().Take(most + 1).OrderBy(key => key)];
        return found.Count > most ? null : found;
    }
}

/// <summary>A way in which a log variance may follow a number.</summary>
/// <param name="Words">Such as "along a curve".</param>
/// <param name="Columns">Makes them from the number's values.</param>
internal sealed record SpreadForm(string Words, Func<double[], double[][]> Columns, int Width = 1)
{
    /// <summary>The value from which on a step holds.</summary>
    public double? Cut { get; init; }
}
