using HetTest.Core.Modelling;
using HetTest.Core.Modelling.Formulas;
using HetTest.Core.Numerics;

namespace HetTest.Core.Search.Models;

/// <summary>A way for a predictor to enter a model.</summary>
/// <param name="Variable">What the formula has: the straight form, or a spline of it.</param>
/// <param name="Straight">The predictor, its logarithm or its root.</param>
internal sealed record Shape(Variable Variable, Variable Straight, int Width)
{
    public Term Term { get; } = new([Variable]);
}

/// <summary>One of the user's variables, with the shapes that the rows allow it.</summary>
internal sealed class Predictor
{
    private static readonly int[] Widths = [2, 3, 4, 6, 9, 13, 19, 28, 40];

    // A wider spline is tried only where the diagnosis needed a third as many columns.
    private const int UsualWidth = 9;

    // Over less than this factor, a logarithm is all but a straight line.
    private const double LeastRatio = 3;

    private const int FewestRowsForSpread = 4;

    private readonly Variable variable;

    public Predictor(Variable variable, SearchRows rows)
    {
        this.variable = variable;
        IsCategory = rows.Frame.Data.IsCategory(variable);
        bool isCurve = variable.Transforms.Any(transform => transform.Width > 1);
        Shapes = IsCategory || isCurve ? [new(variable, variable, 1)] : ShapesOfNumber(rows);
        if (Shapes.Any(shape => shape.Width == UsualWidth)) Jumps = Array.FindAll(rows.Leads.Jumps, IsReadBy);
        IEnumerable<Term> smooth = Shapes.Where(shape => shape.Width is 1 or 2 or 4).Select(shape => shape.Term);
        SpreadTerms = [.. smooth, .. rows.Leads.SpreadJumps.Where(IsReadBy)];
        SuitsSpread = !IsCategory || SmallestLevel(rows.Given.Frame.Categories(variable)) >= FewestRowsForSpread;
    }

    public bool IsCategory { get; }

    /// <summary>The given one first.</summary>
    public Shape[] Shapes { get; }

    public bool SuitsSpread { get; }

    /// <summary>In the mean. None if it has so few values that a curve can follow any jump.</summary>
    public Term[] Jumps { get; } = [];

    /// <summary>The ways in which it may enter the variance, the given one first.</summary>
    public Term[] SpreadTerms { get; }

    /// <summary>Null if it is not among these terms.</summary>
    public Shape? In(Term[] terms) => Array.Find(Shapes, shape => terms.Contains(shape.Term));

    public bool IsReadBy(Term term) => term.Variables.Any(other => other.Columns.Intersect(variable.Columns).Any());

    private static int SmallestLevel(Category category)
    {
        int[] counts = new int[category.Levels.Length];
        foreach (int code in category.Codes) counts[code]++;
        return counts.Min();
    }

    private Shape[] ShapesOfNumber(SearchRows rows)
    {
        double[] distinct = Sorting.Distinct(rows.Frame.Numbers(variable));
        Variable[] straight = [.. new[] { variable, Concave(distinct, rows.Given).ApplyTo(variable) }.Distinct()];
        int widest = Math.Max(UsualWidth, 3 * rows.Leads.ColumnsOf(variable));
        IEnumerable<Shape> splines =
            from width in Widths.TakeWhile(width => width <= widest)
            where width < distinct.Length && 3 * width < rows.Count
            from form in straight
            let formula = rows.Frame.Data.Parse($"~ spline({form.Text}, {width})")
            select new Shape(formula.Terms[0].Variables[0], form, width);
        return [.. straight.Select(form => new Shape(form, form, 1)), .. splines];
    }

    /// <summary>The logarithm, or with zeros the root. Neither if another given term reads the column.</summary>
    private Scale Concave(double[] distinct, GivenModel given)
    {
        bool spansRatio = distinct.Length > 2 && distinct[^1] >= LeastRatio * distinct[0];
        if (!variable.IsPlain || !spansRatio || given.Formula.Terms.Count(IsReadBy) > 1) return Scale.Identity;

        double least = given.Frame.Range(variable.Columns[0]).Least;
        return least > 0 ? Scale.Logarithm : least == 0 ? Scale.SquareRoot : Scale.Identity;
    }
}
