using HetTest.Core.Numerics;

namespace HetTest.Core.Modelling.Formulas;

/// <summary>Turns the values of a transform's x into those of one of its columns. It may overwrite them.</summary>
internal delegate double[] ColumnMaker(double[] values, int column);

/// <summary>
/// A function of x that learns from the rows of the fit, and then treats any other rows in the same way. The rows keep
/// what it learned, since each group has its own.
/// </summary>
internal abstract class Transform(string function, IReadOnlyList<Argument> arguments) : Call(function, arguments)
{
    public Expression X => field ??= this["x"]!;

    /// <summary>What its learned values are filed under.</summary>
    public string Key => field ??= Text;

    /// <summary>The number of its columns.</summary>
    public abstract int Width { get; }

    /// <summary>docs/saved-fits.md tells what the values mean. Saved fits hold them, so that cannot change.</summary>
    public abstract double[] Learn(double[] x);

    /// <summary>Whether <see cref="Learn"/> can have given these values.</summary>
    public abstract bool CanHaveLearned(double[] learned);

    public abstract ColumnMaker Prepare(double[] learned);

    /// <summary>Its first column.</summary>
    public override double[] Evaluate(IColumnValues rows) => Column(rows, 0);

    public double[] Column(IColumnValues rows, int column) => rows.MakerOf(this)(X.Evaluate(rows), column);

    protected Setting? SettingOf(string parameter) => this[parameter] as Setting;

    /// <param name="needed">How many distinct values x must have.</param>
    protected void RequireValues(double[] x, int needed)
    {
        HashSet<double> distinct = [];
        for (int i = 0; i < x.Length && distinct.Count < needed; i++) distinct.Add(x[i] + 0.0);
        if (distinct.Count >= needed) return;
        string name = Wording.Quote(X.Write(column => column));
        if (distinct.Count == 1)
        {
            throw new HetTestException(ErrorId.ConstantPredictor,
                $"{name} is constant over the {Wording.Count(x.Length, "row")} used. Leave {Key} out of the model.");
        }
        throw new HetTestException(ErrorId.TooFewRows,
            $"Too few rows: {Key} needs {needed} distinct values of {name}, and there are {distinct.Count}. " +
            $"Ask for a curve of at most {Wording.Count(distinct.Count - 1, "column")}.");
    }
}

/// <summary>One of the columns of a transform that has several, named as in R.</summary>
internal sealed class TransformColumn(Transform transform, int column) : Expression(transform)
{
    public override double[] Evaluate(IColumnValues rows) => transform.Column(rows, column);

    public override string Write(Func<string, string> spell) => $"{transform.Write(spell)}{column + 1}";
}

/// <summary>spline(x, df), and R's ns(x, df, knots, Boundary.knots). They learn their knots.</summary>
internal sealed class SplineTransform(string function, IReadOnlyList<Argument> arguments)
    : Transform(function, arguments)
{
    public override int Width => SettingOf("knots")?.Values.Length + 1 ?? (int)(SettingOf("df")?.Values[0] ?? 1);

    private bool FollowsR => Function == "ns";

    public override double[] Learn(double[] x)
    {
        RequireValues(x, Width + 1);
        double[] knots = FollowsR ? KnotsOfR(x) : NaturalSpline.Knots(x, Width);
        if (CanHaveLearned(knots)) return knots;
        throw new HetTestException(ErrorId.InvalidValue,
            $"The knots of {Key} must rise, but they are {Wording.List(knots, Wording.Number, 12)}. " +
            $"Give distinct knots within the range of the rows, or use spline({X.Text}, {Width}), " +
            "whose knots allow for ties.");
    }

    public override bool CanHaveLearned(double[] learned) =>
        learned.Length == Width + 1 && Enumerable.Range(0, Width).All(j => learned[j] < learned[j + 1]);

    public override ColumnMaker Prepare(double[] learned)
    {
        var curves = FollowsR ? NaturalSpline.ReflectedBasis(learned) : NaturalSpline.CardinalBasis(learned);
        return (values, column) => curves[column].Apply(values);
    }

    private double[] KnotsOfR(double[] x)
    {
        (double least, double most) = Vectors.Range(SettingOf("Boundary.knots")?.Values ?? x);
        if (SettingOf("knots") is { } given) return [least, .. given.Values.OrderBy(knot => knot), most];
        double[] within = Array.FindAll(x, value => value >= least && value <= most);
        Array.Sort(within);
        double Quantile(int j) => within.Length < 2 ? least : Sorting.Quantile(within, (double)j / Width);
        return [least, .. Enumerable.Range(1, Width - 1).Select(Quantile), most];
    }
}

/// <summary>
/// R's poly(x, degree, raw): the polynomials that are orthonormal on the rows, by the recurrence of Stieltjes,
/// b[k+1] p[k+1] = (x − a[k]) p[k] − b[k] p[k−1], from p[0] = 1 / b[0]. It learns b[0], a[0], b[1], a[1] and so on.
/// </summary>
internal sealed class PolynomialTransform(IReadOnlyList<Argument> arguments) : Transform("poly", arguments)
{
    public override int Width => (int)(SettingOf("degree")?.Values[0] ?? 1);

    private bool IsRaw => SettingOf("raw") is { Values: [not 0] };

    public override double[] Learn(double[] x)
    {
        RequireValues(x, Width + 1);
        if (IsRaw) return [];
        List<double> learned = [Math.Sqrt(x.Length)];
        double[] before = new double[x.Length];
        double[] current = Vectors.Filled(x.Length, 1 / learned[0]);
        for (int k = 0; k < Width; k++)
        {
            double[] squares = Vectors.Product(current, current);
            double center = x[0] + Vectors.Dot(squares, Array.ConvertAll(x, value => value - x[0]));
            double[] next = Vectors.Product(current, Array.ConvertAll(x, value => value - center));
            Vectors.AddScaled(next, -learned[^1], before);
            double unit = Vectors.Rescale(next);
            double norm = Vectors.Norm(next);
            Vectors.Scale(next, 1 / norm);
            learned.AddRange([center, unit * norm]);
            (before, current) = (current, next);
        }
        return [.. learned];
    }

    public override bool CanHaveLearned(double[] learned) =>
        learned.Length == (IsRaw ? 0 : 2 * Width + 1) && learned.Where((_, j) => j % 2 == 0).All(norm => norm > 0);

    public override ColumnMaker Prepare(double[] learned)
    {
        if (IsRaw) return (values, column) => Array.ConvertAll(values, x => Math.Pow(x, column + 1));
        return (values, column) => Array.ConvertAll(values, x => At(x, column + 1, learned));
    }

    private static double At(double x, int degree, double[] learned)
    {
        double before = 0;
        double current = 1 / learned[0];
        for (int k = 0; k < degree; k++)
        {
            double next = ((x - learned[2 * k + 1]) * current - learned[2 * k] * before) / learned[2 * k + 2];
            (before, current) = (current, next);
        }
        return current;
    }
}

/// <summary>R's scale(x, center, scale), of which each is TRUE, FALSE or a number. It learns those two.</summary>
internal sealed class ScaleTransform(IReadOnlyList<Argument> arguments) : Transform("scale", arguments)
{
    public override int Width => 1;

    public override double[] Learn(double[] x)
    {
        double center = Given("center", ifFalse: 0) ?? x[0] + x.Average(value => value - x[0]);
        if (Given("scale", ifFalse: 1) is { } scale) return [center, scale];
        RequireValues(x, 2);
        double[] deviations = Array.ConvertAll(x, value => value - center);
        double unit = Vectors.Rescale(deviations);
        return [center, unit * Vectors.Norm(deviations) / Math.Sqrt(x.Length - 1)];
    }

    public override bool CanHaveLearned(double[] learned) => learned is [_, not 0];

    public override ColumnMaker Prepare(double[] learned) =>
        (values, _) => Array.ConvertAll(values, x => (x - learned[0]) / learned[1]);

    /// <summary>Null if it is to be learned.</summary>
    private double? Given(string parameter, double ifFalse) => SettingOf(parameter) switch
    {
        null or { IsTruth: true, Values: [1] } => null,
        { IsTruth: true } => ifFalse,
        var number => number.Values[0],
    };
}
