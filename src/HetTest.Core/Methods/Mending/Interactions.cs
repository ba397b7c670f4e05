using System.Runtime.CompilerServices;
using HetTest.Core.Modelling;
using HetTest.Core.Numerics;
using MathNet.Numerics.Statistics;

namespace HetTest.Core.Methods.Mending;

/// <summary>The interactions that are tried between the terms of a design's mean.</summary>
internal sealed class Interactions
{
    private const int MostTerms = 8;
    private const int MostProducts = 30;
    private const int MostPartnerColumns = 5;
    private const int Cubic = 3;

    // The product of two numbers; their squares; each square times the other number; the product of the squares.
    private static readonly int[] NumberStops = [1, 3, 5, 6];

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

    /// <summary>The products of each two terms; with a number, those of its powers too.</summary>
    public List<Curve> Pairs { get; } = [];

    /// <summary>Curves along one regressor, but differing by each other term.</summary>
    public IEnumerable<Curve> Varying(IEnumerable<Curve> curves, Regressor along)
    {
        List<MainTerm> others = terms.FindAll(term => term.Columns.Length <= MostPartnerColumns && !term.Has(along));
        List<string> descriptions = others.ConvertAll(term => Describe(along.Name, term.Name));
        foreach (Curve curve in curves)
        {
            for (int i = 0; i < others.Count; i++)
            {
                int productsOfCubic = (Cubic + 1) * others[i].Columns.Length;
                yield return Crossed(curve, others[i], descriptions[i], patience: productsOfCubic);
            }
        }
    }

    /// <summary>The same either way round, so that it is told only once.</summary>
    public static string Describe(string one, string other) =>
        string.CompareOrdinal(one, other) <= 0 ? $"an interaction of {one} and {other}" : Describe(other, one);

    /// <summary>The terms that go most with the fitted values.</summary>
    private static List<MainTerm> Strongest(List<MainTerm> terms, double[] fitted)
    {
        double Strength(Partner column) => Math.Abs(Correlation.Pearson(column.Values, fitted));
        return [.. terms.OrderByDescending(term => term.Columns.Max(Strength)).Take(MostTerms)];
    }

    private static Curve Crossed(Curve curve, MainTerm term, string description, int patience = int.MaxValue) =>
        new(description, WithProducts(curve, term), curve.Stops)
        {
            Stride = 1 + term.Columns.Length,
            Tries = curve.Tries,
            Patience = patience,
        };

    /// <summary>Each of the curve's columns, followed by its products with the term's.</summary>
    private static IEnumerable<CurveColumn> WithProducts(Curve curve, MainTerm term)
    {
        foreach (CurveColumn column in curve.Columns)
        {
            yield return column;
            foreach (Partner partner in term.Columns) yield return column.Times(partner);
        }
    }

    [MethodImpl(Simd.Hot)]
    private static Curve Between(MainTerm first, MainTerm second)
    {
        string description = Describe(first.Name, second.Name);
        return (first.IsCategory, second.IsCategory) switch
        {
            (true, true) => OfCategories(description, first, second),
            (true, false) => OfNumberByLevel(description, second.Columns[0].X, first),
            (false, true) => OfNumberByLevel(description, first.Columns[0].X, second),
            (false, false) => OfNumbers(description, first.Columns[0].X, second.Columns[0]),
        };
    }

    private static Curve OfCategories(string description, MainTerm first, MainTerm second)
    {
        IEnumerable<CurveColumn> firsts = first.Columns.Select(column => new CurveColumn(column.X, Power: 1));
        return new(description, [.. firsts.SelectMany(one => second.Columns.Select(one.Times))]);
    }

    /// <summary>Up to a cubic for each level, since the levels' curves may cancel and leave no other trace.</summary>
    private static Curve OfNumberByLevel(string description, Regressor x, MainTerm category)
    {
        int[] powers = [.. Enumerable.Range(1, Math.Min(Cubic, MostProducts / category.Columns.Length))];
        Curve polynomial = new(description, Array.ConvertAll(powers, power => new CurveColumn(x, power)), powers);
        return Crossed(polynomial, category, description);
    }

    private static Curve OfNumbers(string description, Regressor x, Partner other)
    {
        CurveColumn line = new(x, Power: 1);
        CurveColumn square = new(x, Power: 2);
        CurveColumn otherSquare = new(other.X, Power: 2);
        Partner byOtherSquare = new(otherSquare);
        CurveColumn[] columns =
        [
            line.Times(other),
            square, otherSquare,
            square.Times(other), line.Times(byOtherSquare),
            square.Times(byOtherSquare),
        ];
        return new(description, columns, NumberStops);
    }

    private sealed record MainTerm(string Name, bool IsCategory, Partner[] Columns)
    {
        public bool Has(Regressor x) => Array.Exists(Columns, line => line.X == x);
    }
}
