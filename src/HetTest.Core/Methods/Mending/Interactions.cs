using MathNet.Numerics.Statistics;

namespace HetTest.Core.Methods.Mending;

/// <summary>The interactions that are tried between the terms of a design's mean.</summary>
internal sealed class Interactions
{
    private const int MostTerms = 8, MostProducts = 30, MostPartnerColumns = 5;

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
                if (terms[i].Columns.Length * terms[j].Columns.Length <= MostProducts) Pairs.Add(Of(terms[j], terms[i]));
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
            [.. curve.Columns.SelectMany(column => term.Columns.Select(partner => Times(column, partner)))],
            Array.ConvertAll(curve.Stops, stop => stop * term.Columns.Length)));

    private static string Describe(string one, string other) => $"an interaction of {one} and {other}";

    private static CurveColumn Times(CurveColumn column, Regressor partner) =>
        new(column.First, partner, (a, b) => column.Shape(a, a) * b);

    /// <summary>The terms that go most with the fitted values.</summary>
    private static List<MainTerm> Strongest(List<MainTerm> terms, double[] fitted)
    {
        double Strength(Regressor column) => Math.Abs(Correlation.Pearson(column.Values, fitted));
        return [.. terms.OrderByDescending(term => term.Columns.Max(Strength)).Take(MostTerms)];
    }

    private static Curve Of(MainTerm first, MainTerm second)
    {
        string description = Describe(first.Name, second.Name);
        if (first.IsCategory || second.IsCategory)
        {
            var pairs = first.Columns.SelectMany(one => second.Columns.Select(other => (one, other)));
            return new(description, [.. pairs.Select(pair => new CurveColumn(pair.one, pair.other, (a, b) => a * b))]);
        }
        (Regressor x, Regressor y) = (first.Columns[0], second.Columns[0]);
        CurveColumn[] surface =
        [
            new(x, y, (a, b) => a * b),
            new(x, y, (a, _) => a * a),
            new(x, y, (_, b) => b * b),
            new(x, y, (a, b) => a * a * b),
            new(x, y, (a, b) => a * b * b),
        ];
        return new(description, surface, SurfaceStops);
    }

    private sealed record MainTerm(string Name, bool IsCategory, Regressor[] Columns);
}
