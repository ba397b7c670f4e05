using HetTest.Core.Modelling;
using HetTest.Core.Modelling.Formulas;
using HetTest.Core.Numerics;
using MathNet.Numerics.Statistics;

namespace HetTest.Core.Search.Spreads;

/// <summary>A level, or a value of a number.</summary>
/// <param name="Name">A string or a double.</param>
/// <param name="Values">Those of some columns there.</param>
internal sealed record Place(object Name, double[] Values)
{
    /// <summary>Where the keys have these quantiles (R's type 7), each of which lies between two rows.</summary>
    /// <param name="valuesAt">Gives the columns' values in a row.</param>
    public static Place[] AtQuantiles(double[] keys, double[] probabilities, Func<int, double[]> valuesAt)
    {
        double[]? work = null;
        int RowOf(double rank) => Array.IndexOf(keys, rank == 0 ? Vectors.Range(keys).Least
            : rank == keys.Length - 1 ? Vectors.Range(keys).Most
            : ArrayStatistics.OrderStatisticInplace(work ??= [.. keys], (int)rank + 1));

        Place At(double probability)
        {
            double rank = probability * (keys.Length - 1);
            (int low, int high) = (RowOf(Math.Floor(rank)), RowOf(Math.Ceiling(rank)));
            double Between(double first, double second) => first + rank % 1 * (second - first);
            return new(Between(keys[low], keys[high]), [.. valuesAt(low).Zip(valuesAt(high), Between)]);
        }
        return Array.ConvertAll(probabilities, At);
    }

    public double[] Less(Place other) => [.. Values.Zip(other.Values, (own, others) => own - others)];
}

/// <summary>Something that the spread may depend on.</summary>
/// <param name="Text">The nearest terms that a formula can hold; null for the fitted values or an order.</param>
internal abstract record SpreadTerm(string Name, string? Text)
{
    /// <summary>Stays the same when it takes another form.</summary>
    public object Key { get; } = new();

    /// <param name="numbers">Those along which a test looked: the design's own, or one such as -OrderBy.</param>
    public static List<SpreadTerm> Along(IReadOnlyList<ModelColumn>? numbers, Design design) =>
        numbers is [{ Definition: null } only] && !(design.UsesFittedValues && only.Name == ModelColumn.FittedName)
            ? [new NumberTerm(only)]
            : Of(design);

    /// <summary>A design's variance terms. Those of one number, such as x + I(x^2), count as one.</summary>
    public static List<SpreadTerm> Of(Design design)
    {
        string KeyOf(ModelColumn column) => column switch
        {
            { Variables: [var category], Levels.Count: 1 } => $"levels of {category.Text}",
            { Variables: [{ NumericColumns: [var only] }] } => $"values of {only}",
            { Variables: [var number] } => number.Text,
            { Term: { } term } when IsHierarchical(term) =>
                $"{term.Text} at {string.Join(" ", column.Levels.Select(level => level.Code))}",
            _ => column.Name,
        };

        bool IsHierarchical(Term term) => term.Variables.All(variable =>
            design.VarianceTerms.Contains(new([.. term.Variables.Where(other => other != variable)])));

        // In the response's units, and not as the logarithms that Power takes.
        double[] FittedValues() => Array.ConvertAll(design.FittedValues(), value => value * design.LeastSquares.Unit);

        SpreadTerm TermOf(IGrouping<string, ModelColumn> columns) => columns.First() switch
        {
            { Variables: [var only], Levels.Count: 1 } => new CategoryTerm(design.CategoryOf(only), only.Text),
            { Variables.Count: 1 } => NumberTerm.Of([.. columns], design),
            { Term: { } term } product when IsHierarchical(term) => ProductTerm.Of(product, design),
            { Definition: null } fitted => new NumberTerm(fitted with { Values = FittedValues }),
            var other => new NumberTerm(other),
        };

        return [.. design.VarianceColumns.Skip(1).GroupBy(KeyOf).Select(TermOf)];
    }

    /// <summary>The number of its coefficients.</summary>
    public abstract int Width { get; }

    /// <param name="rows">Null for all.</param>
    public abstract TermValues Values(int[]? rows = null);

    /// <summary>The places between which its effect is told.</summary>
    public abstract IEnumerable<(Place From, Place To)> Steps(TermValues values);

    /// <summary>The places at which the standard deviation is told.</summary>
    public abstract IReadOnlyList<Place> Levels(TermValues values);

    /// <summary>What the spread does, such as "rises with x".</summary>
    /// <param name="effect">Gives the log variance at a place.</param>
    public abstract string Describe(TermValues values, Func<Place, double> effect);

    public static T[] Pick<T>(T[] values, int[]? rows) =>
        rows is null ? values : Array.ConvertAll(rows, row => values[row]);
}

/// <summary>A variance for each level.</summary>
internal sealed record CategoryTerm(Category Category, string? Text) : SpreadTerm(Category.Name, Text)
{
    public override int Width => Category.Levels.Length - 1;

    public override TermValues Values(int[]? rows = null) => new(Width, [], Pick(Category.Codes, rows));

    public override IEnumerable<(Place From, Place To)> Steps(TermValues values)
    {
        IReadOnlyList<Place> levels = Levels(values);
        return levels.Skip(1).Select(level => (levels[0], level));
    }

    public override IReadOnlyList<Place> Levels(TermValues values) =>
        [.. Category.Levels.Select((level, code) => new Place(level, values.Marks(code)))];

    public override string Describe(TermValues values, Func<Place, double> effect)
    {
        int[] counts = Category.Counts();
        int fewest = counts.Count(count => count > 1) > 1 ? 2 : 1;
        List<Place> ordered = [.. Levels(values).Where((_, code) => counts[code] >= fewest).OrderBy(effect)];
        string largest = Wording.Quote((string)ordered[^1].Name);
        string smallest = Wording.Quote((string)ordered[0].Name);
        return $"differs by {Name} (largest in {largest}, smallest in {smallest})";
    }
}

/// <summary>
/// One column of an interaction. Its factors are centred, so that their own effects are averages over each other. Its
/// effect is a ratio of ratios: what one factor's ratio is multiplied by when the other takes its own step.
/// </summary>
internal sealed record ProductTerm(Term Term, IReadOnlyList<LevelChoice> Choices, Design Design)
    : SpreadTerm(Term.Name, Term.Text)
{
    public override int Width => 1;

    /// <summary>A curve enters as the line in its number.</summary>
    public static ProductTerm Of(ModelColumn column, Design design)
    {
        Variable Straight(Variable factor) => factor.Expression is Transform curve ? new(curve.X) : factor;
        return new(new([.. column.Variables.Select(Straight)]), column.Levels, design);
    }

    public override TermValues Values(int[]? rows = null)
    {
        double[] Centred(Variable variable)
        {
            double[] values = Factor(variable);
            double mean = Vectors.Sum(values) / values.Length;
            return Array.ConvertAll(Pick(values, rows), value => value - mean);
        }
        return TermValues.Of(Term.Variables.Select(Centred).Aggregate((a, b) => Vectors.Product(a, b)));
    }

    public override IEnumerable<(Place From, Place To)> Steps(TermValues values)
    {
        (string From, string To, double Change) StepOf(Variable variable)
        {
            if (CodeOf(variable) is { } code)
            {
                string[] levels = Design.CategoryOf(variable).Levels;
                return (levels[0], levels[code], 1);
            }
            double[] ends = [.. NumberTerm.Ends(Factor(variable), _ => []).Select(end => (double)end.Name)];
            return (Wording.Number(ends[0]), Wording.Number(ends[1]), ends[1] - ends[0]);
        }

        var steps = Term.Variables.Select(StepOf).ToList();
        double change = steps.Aggregate(1.0, (product, step) => product * step.Change);
        Place start = new(string.Join(":", steps.Select(step => step.From)), [0]);
        return [(start, new(string.Join(":", steps.Select(step => step.To)), [change]))];
    }

    public override IReadOnlyList<Place> Levels(TermValues values) => [];

    public override string Describe(TermValues values, Func<Place, double> effect) => $"changes with {Name}";

    private int? CodeOf(Variable variable) => Choices.FirstOrDefault(level => level.Category == variable)?.Code;

    private double[] Factor(Variable variable) => CodeOf(variable) is { } level
        ? Array.ConvertAll(Design.CategoryOf(variable).Codes, code => code == level ? 1.0 : 0)
        : Design.Frame.Numbers(variable);
}
