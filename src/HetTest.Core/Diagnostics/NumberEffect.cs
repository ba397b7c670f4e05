using HetTest.Core.Methods.Mending;
using HetTest.Core.Numerics;

namespace HetTest.Core.Diagnostics;

/// <summary>A log variance that follows a number.</summary>
internal sealed class NumberEffect : SpreadEffect
{
    // The share of its whole range by which the spread must come back, to be called a valley or a hump.
    private const double Turn = 0.25;

    // The effect is described from its values at every 5% of the rows.
    private const int DescribedSteps = 20;

    private static readonly Form[] RankForms =
        [Form.SteepAtLeast, Form.SteepAtMost, Form.LineInRanks, Form.ParabolaInRanks];

    private readonly Regressor regressor;
    private readonly Form form;
    private readonly double least;
    private readonly double most;
    private readonly Basis basis;

    // On the constant, the line and the square, as far as the basis has them.
    private readonly double[] coordinates = new double[3];

    private NumberEffect(Regressor regressor, Form form, Basis? basis = null)
    {
        this.regressor = regressor;
        this.form = form;
        least = regressor.Quantile(0);
        most = regressor.Quantile(1);
        this.basis = basis ?? MakeBasis();
    }

    private enum Form
    {
        Line,
        LogFromLeast,
        LogFromMost,
        SteepAtLeast,
        SteepAtMost,
        LineInRanks,
        ParabolaInRanks,
    }

    public override string Name => regressor.Name;

    public override int DegreesOfFreedom => basis.Rank - 1;

    public override double Penalty => form switch
    {
        Form.Line => 0,
        Form.SteepAtLeast or Form.SteepAtMost => 2,
        Form.ParabolaInRanks => 5,
        _ => 1,
    };

    /// <summary>Enough forms to notice any effect of the regressor.</summary>
    public static IEnumerable<NumberEffect> Along(Regressor regressor) => regressor.DistinctCount > 2
        ? [new(regressor, Form.LineInRanks), new(regressor, Form.ParabolaInRanks)]
        : [new(regressor, Form.Line)];

    public override SpreadEffect Fresh() => new NumberEffect(regressor, form, basis);

    public override IEnumerable<SpreadEffect> Forms()
    {
        yield return new NumberEffect(regressor, Form.Line);
        if (regressor.DistinctCount <= 2) yield break;
        if (least < 0) yield return new NumberEffect(regressor, Form.LogFromLeast);
        if (most > 0) yield return new NumberEffect(regressor, Form.LogFromMost);
        foreach (Form each in RankForms) yield return each == form ? Fresh() : new NumberEffect(regressor, each);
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
        double ValueAt(int step) => regressor.Quantile((double)step / DescribedSteps);
        double[] curve = [.. Enumerable.Range(0, DescribedSteps + 1).Select(ValueAt).Select(Fitted())];
        (double lowest, double highest) = Vectors.Range(curve);
        double enough = Turn * (highest - lowest);
        if (Math.Min(curve[0], curve[^1]) - lowest > enough) return $"is smallest in the middle of {Name}";
        if (highest - Math.Max(curve[0], curve[^1]) > enough) return $"is largest in the middle of {Name}";
        return curve[^1] >= curve[0] ? $"rises with {Name}" : $"falls with {Name}";
    }

    private static double Square(double value) => value * value;

    private Basis MakeBasis()
    {
        double[] values = Array.IndexOf(RankForms, form) >= 0
            ? Array.ConvertAll(regressor.Ranks, FromRank)
            : Array.ConvertAll(regressor.Values, Scaled);
        Basis made = Basis.WithConstant(values.Length);
        made.TryAdd(values);
        if (form == Form.ParabolaInRanks) made.TryAdd(Array.ConvertAll(regressor.Ranks, Square));
        return made;
    }

    private double Scaled(double value) => form switch
    {
        Form.Line => value,
        Form.LogFromLeast => Regressor.LogDistance(value, least),
        Form.LogFromMost => Regressor.LogDistance(value, most),
        _ => FromRank(regressor.RankOf(value)),
    };

    /// <summary>The steep forms keep a change at one end from being taken for a valley.</summary>
    private double FromRank(double rank) => form switch
    {
        Form.SteepAtLeast => -Square(Square(rank - 0.5)),
        Form.SteepAtMost => Square(Square(rank + 0.5)),
        _ => rank,
    };

    /// <summary>The effect as a function of the regressor's value.</summary>
    private Func<double, double> Fitted()
    {
        // A form without a square has 0 for it.
        double[] b = [.. basis.Coefficients(coordinates), 0];
        return value =>
        {
            double x = Scaled(value);
            return b[0] + (b[1] + b[2] * x) * x;
        };
    }
}
