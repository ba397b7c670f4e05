using System.Numerics;
using System.Runtime.CompilerServices;
using HetTest.Core.Modelling;
using HetTest.Core.Modelling.Formulas;
using HetTest.Core.Numerics;

namespace HetTest.Core.Search.Curves;

/// <summary>
/// A truncated power of one regressor, (x − knot)ᵖ on one side of the knot and 0 on the other. The default is 1.
/// </summary>
/// <param name="Power">0 for a step.</param>
/// <param name="Side">1 for above the knot, −1 for below it, and 0 for a plain power of x.</param>
internal readonly record struct Factor(Regressor? X, int Power, int Side = 0, double Knot = 0)
{
    public bool IsLine => Power == 1 && Side == 0;

    public bool IsStep => Power == 0 && Side != 0;

    /// <summary>Multiplies the target by this factor of the values x.</summary>
    [MethodImpl(Simd.Hot)]
    public void Multiply(double[] target, double[] x)
    {
        int i = 0;
        for (; i <= target.Length - Simd.Width; i += Simd.Width)
        {
            Vector<double> distance = Simd.At(x, i) - new Vector<double>(Knot);
            Vector<double> value = Simd.At(target, i);
            for (int power = 0; power < Power; power++) value *= distance;
            Vector<long> isCut = Vector.LessThan(distance * Side, Vector<double>.Zero);
            Simd.At(target, i) = Vector.ConditionalSelect(isCut, Vector<double>.Zero, value);
        }
        for (; i < target.Length; i++)
        {
            for (int power = 0; power < Power; power++) target[i] *= x[i] - Knot;
            if ((x[i] - Knot) * Side < 0) target[i] = 0;
        }
    }
}

/// <summary>A column that the mean may lack.</summary>
internal readonly record struct CurveColumn(Factor First, Factor Second)
{
    public bool IsProduct => First.X is not null && Second.X is not null;

    /// <summary>Such as "a curve in x".</summary>
    public string Description => this switch
    {
        { IsProduct: true } => Interaction(),
        { First.X: null } => "a constant",
        { First: { IsLine: true, X: { IsLogarithm: false } x } } => $"a trend in {x.Name}",
        { First: { IsStep: true, X: var x } } => $"a step in {x.Name}",
        { First.X: var x } => $"a curve in {x.Name}",
    };

    /// <summary>Fills the target with the weighted column.</summary>
    /// <param name="valuesOf">Gives a regressor on these rows, if they are not its own.</param>
    public double[] Fill(double[] target, Subsample rows, Func<Regressor, double[]>? valuesOf = null)
    {
        rows.RootWeights.CopyTo(target, 0);
        if (First.X is not null) First.Multiply(target, valuesOf?.Invoke(First.X) ?? First.X.Values);
        if (Second.X is not null) Second.Multiply(target, valuesOf?.Invoke(Second.X) ?? Second.X.Values);
        return target;
    }

    private string Interaction()
    {
        string[] names = [.. new[] { First.X!, Second.X! }.Select(x => x.Column.Term?.Name ?? x.Name)];
        Array.Sort(names, StringComparer.Ordinal);
        return $"an interaction of {names[0]} and {names[1]}";
    }
}

/// <summary>
/// A way in which the mean may depart from the model: the tensor product of two bases, or one basis alone. Each basis
/// is given as the factors that each degree of detail adds, so one pass tries all degrees.
/// </summary>
/// <param name="Patience">If this many columns show no sign of it, the finer degrees are not tried.</param>
/// <param name="Tries">Bonferroni's factor for its p-value, where its knot was chosen to fit.</param>
internal sealed record Curve(Factor[][] First, Factor[][] Second, int Patience = 1, double Tries = 1)
{
    private static readonly Factor[] One = [default];

    /// <summary>The columns that each degree adds, from the coarsest to the finest.</summary>
    public IEnumerable<List<CurveColumn>> Degrees()
    {
        List<Factor> firsts = [];
        List<Factor> seconds = [];
        for (int degree = 0; degree < Math.Max(First.Length, Second.Length); degree++)
        {
            Factor[] first = degree < First.Length ? First[degree] : [];
            Factor[] second = degree < Second.Length ? Second[degree] : [];
            yield return Products([.. first, .. second], One);
            if (Second.Length == 0) continue;
            yield return [.. Products(first, seconds), .. Products(firsts, second)];
            yield return Products(first, second);
            firsts.AddRange(first);
            seconds.AddRange(second);
        }
    }

    private static List<CurveColumn> Products(IReadOnlyList<Factor> firsts, IReadOnlyList<Factor> seconds)
    {
        List<CurveColumn> products = [];
        for (int i = 0; i < firsts.Count; i++)
        {
            for (int j = 0; j < seconds.Count; j++) products.Add(new(firsts[i], seconds[j]));
        }
        return products;
    }
}

/// <summary>A curve at the degree of detail for which there is most evidence.</summary>
/// <param name="Columns">Those that the mean lacked.</param>
/// <param name="Evidence">−log p of its own F test, without allowing for the dozens of other shapes.</param>
internal sealed record FoundCurve(Curve Curve, IReadOnlyList<CurveColumn> Columns, double Evidence)
{
    public static readonly double BeyondDoubt = -Math.Log(5e-4);

    /// <summary>The column that tells what kind of curve it is.</summary>
    public CurveColumn Finest { get; } = Columns.OrderBy(column => column.IsProduct).Last();

    /// <summary>A column of each kind that matters, the strongest first: a surface may be just two curves.</summary>
    public IReadOnlyList<CurveColumn> Parts { get => field ?? [Finest]; init; }

    public bool IsBeyondDoubt => Evidence > BeyondDoubt;

    /// <summary>The nearest term that a formula can hold; null if its columns are no variables.</summary>
    public string? Term => Parts[0] switch
    {
        { First.X.Column.Term: { } one, Second.X.Column.Term: { } other } => $"{one.Text}:{other.Text}",
        { First: { IsStep: true, X.Number: not null } step } => step.X.ThresholdAt(step.Knot).Condition,
        { First: { IsLine: true, X: { IsLogarithm: false, Column.Term: { } x } } } => x.Text,
        { First.X: { Number: { } x, MeanColumns: var given } } => Spline(x, given),
        _ => null,
    };

    /// <summary>Each description once. Those of the user's own columns lead, since a formula can name them.</summary>
    public static List<string> Describe(IEnumerable<FoundCurve> curves) =>
    [
        .. curves.SelectMany(curve => curve.Parts)
            .OrderBy(part => part.First.X is { IsFittedValue: true })
            .Select(part => part.Description)
            .Distinct(),
    ];

    public bool Involves(Regressor x) => Finest.First.X?.Order == x.Order || Finest.Second.X?.Order == x.Order;

    /// <summary>A spline holds the line, so the two together would be collinear.</summary>
    private string Spline(Variable x, List<ModelColumn> given)
    {
        int width = (Columns.Count < 4 ? 3 : 6) + (given.Count > 1 ? given.Count : 0);
        return $"spline({x.Text},{width})" + (given.Count > 0 ? $" in place of {given[0].Term!.Text}" : "");
    }
}
