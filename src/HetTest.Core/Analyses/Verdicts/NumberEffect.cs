using HetTest.Core.Methods.Mending;
using HetTest.Core.Modelling;
using HetTest.Core.Numerics;

namespace HetTest.Core.Analyses.Verdicts;

/// <summary>A log variance that follows a number.</summary>
/// <param name="shapes">Functions of the regressor's value.</param>
internal sealed class NumberEffect(Regressor regressor, params Func<double, double>[] shapes) : SpreadEffect
{
    // The share of its whole range by which the spread must come back, to be called a valley or a hump.
    private const double Turn = 0.25;

    private readonly Basis basis = BasisOf(regressor, shapes);
    private readonly double[] coordinates = new double[shapes.Length + 1];

    public override string Name => regressor.Name;

    public override int DegreesOfFreedom => basis.Rank - 1;

    public override bool Bends => shapes.Length > 1;

    public static IEnumerable<NumberEffect> Along(Regressor regressor)
    {
        if (regressor.DistinctCount > 1) yield return new(regressor, value => value);
        if (regressor.DistinctCount <= 2) yield break;
        yield return new(regressor, regressor.RankOf);
        yield return new(regressor, regressor.RankOf, value => Math.Pow(regressor.RankOf(value), 2));
    }

    public override double Explained(double[] scores) => HatProducts.Explained(basis.Columns, scores);

    public override void Step(double[] wanted, double[] logVariances)
    {
        for (int j = 1; j < basis.Rank; j++)
        {
            double step = Vectors.Dot(wanted, basis.Columns[j]);
            coordinates[j] += step;
            Vectors.AddScaled(logVariances, step, basis.Columns[j]);
        }
    }

    public override void AddToAllRows(double[] logVariances)
    {
        Func<double, double> effect = Fitted();
        double[] values = regressor.OnAllRows();
        for (int i = 0; i < values.Length; i++) logVariances[i] += effect(values[i]);
    }

    public override string Describe()
    {
        double[] curve = [.. Enumerable.Range(0, 21).Select(step => regressor.Quantile(step / 20.0)).Select(Fitted())];
        (double least, double most) = Vectors.Range(curve);
        double enough = Turn * (most - least);
        if (Math.Min(curve[0], curve[^1]) - least > enough) return $"is smallest in the middle of {Name}";
        if (most - Math.Max(curve[0], curve[^1]) > enough) return $"is largest in the middle of {Name}";
        return curve[^1] >= curve[0] ? $"rises with {Name}" : $"falls with {Name}";
    }

    private static Basis BasisOf(Regressor regressor, Func<double, double>[] shapes)
    {
        Basis basis = Basis.WithConstant(regressor.Values.Length);
        foreach (Func<double, double> shape in shapes) basis.TryAdd([.. regressor.Values.Select(shape)]);
        return basis;
    }

    private Func<double, double> Fitted()
    {
        double[] coefficients = basis.Coefficients(coordinates);
        return value =>
        {
            double sum = coefficients[0];
            for (int j = 1; j < coefficients.Length; j++) sum += coefficients[j] * shapes[j - 1](value);
            return sum;
        };
    }
}
