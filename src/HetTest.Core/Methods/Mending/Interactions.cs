using HetTest.Core.Modelling;
using MathNet.Numerics.Statistics;

namespace HetTest.Core.Methods.Mending;

/// <summary>The interactions that are tried between the terms of a design's mean.</summary>
internal sealed class Interactions
{
    private const int MostTerms = 8;
    private const int MostProducts = 30;
    private const int MostPartnerColumns = 5;

    // The product of two numbers; then their squares too; then each square times the other number.
    private static readonly int[] PairStops = [1, 3, 5];

    private readonly List<MainTerm> terms;

    public Interactions(Regressors regressors)
    {
        Partner Line(ModelColumn column) => new(new(regressors.Of(column), Power: 1));
        terms = [.. regressors.Design.MeanColumns
            .Where(column => column.Variables.Count == 1)
            .GroupBy(column => column.Term!)
            .Where(term => term.Count() <= MostProducts)
            .Select(term => new MainTerm(term.Key.Name, term.First().IsIndicator, [.. term.Select(Line)]))];
        if (terms.Count > MostTerms) terms = Strongest(terms, regressors.Of(regressors.FittedColumn).Values);
        for (int i = 0; i < terms.Count; i++)
        {
            for (int j = 0; j < i; j++)
            {
                int products = terms[i].Columns.Length * terms[j].Columns.Length;
                if (products <= MostProducts) Pairs.Add(Between(terms[j], terms[i]));
            }
        }
    }

    /// <summary>The products of each two terms; for two numbers, those with their squares too.</summary>
    public List<Curve> Pairs { get; } = [];

    /// <summary>A curve along one regressor, but differing by each other term.</summary>
    public IEnumerable<Curve> Varying(Curve curve, Regressor along) => terms
        .Where(term => term.Columns.Length <= MostPartnerColumns && term.Columns.All(line => line.X != along))
        .Select(term => new Curve(
            Describe(along.Name, term.Name),
            [.. curve.Columns.SelectMany(column => term.Columns.Select(partner => column.Times(partner)))],
            Array.ConvertAll(curve.Stops, stop => stop * term.Columns.Length)));

    public static string Describe(string one, string other) => $"an interaction of {one} and {other}";

    /// <summary>The terms that go most with the fitted values.</summary>
    private static List<MainTerm> Strongest(List<MainTerm> terms, double[] fitted)
    {
        double Strength(Partner column) => Math.Abs(Correlation.Pearson(column.Values, fitted));
        return [.. terms.OrderByDescending(term => term.Columns.Max(Strength)).Take(MostTerms)];
    }

    private static Curve Between(MainTerm first, MainTerm second)
    {
        string description = Describe(first.Name, second.Name);
        if (first.IsCategory || second.IsCategory)
        {
            IEnumerable<CurveColumn> firsts = first.Columns.Select(column => new CurveColumn(column.X, Power: 1));
            return new(description, [.. firsts.SelectMany(one => second.Columns.Select(other => one.Times(other)))]);
        }
        Partner other = second.Columns[0];
        CurveColumn line = new(first.Columns[0].X, Power: 1);
        CurveColumn square = line with { Power = 2 };
        CurveColumn otherSquare = new(other.X, Power: 2);
        CurveColumn[] columns =
            [line.Times(other), square, otherSquare, square.Times(other), line.Times(new(otherSquare))];
        return new(description, columns, PairStops);
    }

    private sealed record MainTerm(string Name, bool IsCategory, Partner[] Columns);
}
