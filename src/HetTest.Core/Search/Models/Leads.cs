using HetTest.Core.Modelling;
using HetTest.Core.Modelling.Formulas;
using HetTest.Core.Search.Curves;
using HetTest.Core.Search.Spreads;

namespace HetTest.Core.Search.Models;

/// <summary>
/// What the diagnosis found in the user's model, as terms. The search for a model takes its sharp shapes from here, and
/// does not seek them again. It holds no rows.
/// </summary>
internal sealed class Leads
{
    private readonly Dictionary<Variable, int> columnCounts;

    /// <param name="spread">The terms that it changes with; none without evidence of a change.</param>
    public Leads(IReadOnlyList<FoundCurve> curves, IEnumerable<SpreadTerm> spread, ModelData data)
    {
        Term[] Parse(IEnumerable<string?> texts) =>
            [.. texts.OfType<string>().Select(text => data.Parse($"~ {text}").Terms[0]).Distinct()];

        columnCounts = curves.SelectMany(curve => curve.Columns)
            .Where(column => column is { IsProduct: false, First.X.Number: not null })
            .GroupBy(column => column.First.X!.Number!)
            .ToDictionary(columns => columns.Key, columns => columns.Count());
        var steps = curves.Where(curve => curve.Parts[0] is { IsProduct: false, First.IsStep: true });
        Jumps = Parse(steps.Select(curve => curve.Term));
        SpreadJumps = Parse(spread.Where(term => term is NumberTerm { Form.Cut: not null }).Select(term => term.Text));
    }

    /// <summary>Conditions at which the mean steps up or down.</summary>
    public Term[] Jumps { get; }

    /// <summary>Those at which the spread does.</summary>
    public Term[] SpreadJumps { get; }

    /// <summary>Whether Auto finds that the spread changes.</summary>
    public bool FindsChange { get; init; }

    /// <summary>Whether it sees at least a sign of that, or cannot tell.</summary>
    public bool HasSign { get; init; }

    /// <summary>How many columns it took to follow the mean along this number.</summary>
    public int ColumnsOf(Variable number) => columnCounts.TryGetValue(number, out int count) ? count : 0;
}
