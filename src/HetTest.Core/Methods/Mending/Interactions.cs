using MathNet.Numerics.Statistics;

namespace HetTest.Core.Methods.Mending;

/// <summary>The interactions that are tried between the terms of a design's mean.</summary>
internal sealed class Interactions
{
    private const int MostTerms = 8;
    private const int MostProducts = 30;
    private const int MostPartnerColumns = 5;

    // The product of two numbers; then their squares too; then each square times the other number.
    private static readonly int[] SurfaceStops = [1, 3, 5];

    private readonly List<MainTerm> terms;

    public Interactions(Regressors regressors)
    {
        terms = [.. regressors.Design.MeanColumns
            .Where(column => column.Variables.Count == 1)
            .GroupBy(column => column.Term!)
            .Where(term => term.Count() <= MostProducts)
            .Select(term => new MainTerm(term.Key.Name, term.First().IsIndicator, [.. term.Select(regressors.Of)]))];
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

    /// <summary>The products of each two terms; for two numbers, a curved surface too.</summary>
    public List<Curve> Pairs { get; } = [];

    /// <summary>A curve along one regressor, but differing by each other term.</summary>
    public IEnumerable<Curve> Varying(Curve curve, Regressor along) => terms
        .Where(term => term.Columns.Length <= MostPartnerColumns && !term.Columns.Contains(along))
        .Select(term => new Curve(
            Describe(along.Name, term.Name),
            [.. curve.Columns.SelectMany(column => term.Columns.Select(partner => column.Times(partner)))],
            Array.ConvertAll(curve.Stops, stop => stop * term.Columns.Length)));

    private static string Describe(string one, string other) => $"an interaction of {one} and {other}";

    /// <summary>The terms that go most with the fitted values.</summary>
    private static List<MainTerm> Strongest(List<MainTerm> terms, double[] fitted)
    {
        double Strength(Regressor column) => Math.Abs(Correlation.Pearson(column.Values, fitted));
        return [.. terms.OrderByDescending(term => term.Columns.Max(Strength)).Take(MostTerms)];
    }

    private static Curve Between(MainTerm first, MainTerm second)
    {
        string description = Describe(first.Name, second.Name);
        if (first.IsCategory || second.IsCategory)
        {
            IEnumerable<CurveColumn> firsts = first.Columns.Select(column => new CurveColumn(column, Power: 1));
            return new(description, [.. firsts.SelectMany(one => second.Columns.Select(other => one.Times(other)))]);
        }
        Regressor a = first.Columns[0];
        Regressor b = second.Columns[0];
        CurveColumn line = new(a, Power: 1);
        CurveColumn square = new(a, Power: 2);
        CurveColumn[] surface = [line.Times(b), square, new(b, Power: 2), square.Times(b), line.Times(b, power: 2)];
        return new(description, surface, SurfaceStops);
    }

    private sealed record MainTerm(string Name, bool IsCategory, Regressor[] Columns);
}
