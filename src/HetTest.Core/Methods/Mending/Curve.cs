using System.Runtime.CompilerServices;
using HetTest.Core.Numerics;

namespace HetTest.Core.Methods.Mending;

/// <summary>A way in which the mean may depart from the model, at several degrees of detail.</summary>
/// <param name="Description">Such as "a curve in x".</param>
/// <param name="Columns">Best made as they are asked for, since most trials end after the first few.</param>
/// <param name="Stops">How many of the columns, from the first, each degree takes.</param>
internal sealed record Curve(string Description, IEnumerable<CurveColumn> Columns, int[] Stops)
{
    /// <summary>One that is taken whole or not at all.</summary>
    public Curve(string description, CurveColumn[] columns)
        : this(description, columns, [columns.Length])
    {
    }

    /// <summary>At how many places this shape is tried. Its p-value is multiplied by that.</summary>
    public int Tries { get; init; } = 1;

    /// <summary>If this many new columns show no sign of it, the finer degrees are not tried.</summary>
    public int Patience { get; init; } = int.MaxValue;

    /// <summary>How many columns count as one of the <see cref="Stops"/>: a column, and its products.</summary>
    public int Stride { get; init; } = 1;

    [MethodImpl(Simd.Inline)]
    public bool StopsAt(int columns)
    {
        foreach (int stop in Stops)
        {
            if (stop * Stride == columns) return true;
        }
        return false;
    }
}

/// <summary>A curve that was added to the mean.</summary>
/// <param name="PValue">Of its own F test, without allowing for the dozens of other shapes.</param>
internal sealed record FoundCurve(string Description, IReadOnlyList<CurveColumn> Columns, double PValue)
{
    private const double BeyondDoubt = 5e-4;

    public bool IsBeyondDoubt => PValue < BeyondDoubt;

    private bool IsInFittedValue => Columns.Any(column => column.X.IsFittedValue);

    /// <summary>Each description once. Those of the user's own columns lead, since a formula can name them.</summary>
    public static List<string> Describe(IEnumerable<FoundCurve> curves) =>
        [.. curves.OrderBy(curve => curve.IsInFittedValue).Select(curve => curve.Description).Distinct()];

    public bool RunsAlong(Regressor x) => Columns.Any(column => column.X == x && column.Partner is null);

    public IEnumerable<CurveColumn> StepsAlong(Regressor x) =>
        Columns.Where(column => column.X == x && column.Piece == Piece.Sign && column.Partner is null);

    public bool Involves(Regressor x) => Columns.Any(column => column.X == x || column.Partner?.X == x);
}
