using System.Runtime.CompilerServices;
using HetTest.Core.Data.Cells;
using HetTest.Core.Data.Formulas;
using HetTest.Core.Numerics;

namespace HetTest.Core.Data;

/// <summary>
/// Where every source delivers its rows: for each of <see cref="Slots"/> one cell, then <see cref="EndRow"/>.
/// Columns that the model does not use are read for the first rows only, as witnesses to the number and date formats.
/// </summary>
internal sealed class TableBuilder
{
    public const int WitnessRows = 500;
    private const int WitnessColumns = 100;

    private readonly ModelRequest request;
    private readonly Header header;
    private readonly Formula formula;
    private readonly Slot[] all;
    private int rowCount;

    public TableBuilder(ModelRequest request, Header header)
    {
        (this.request, this.header, formula) = (request, header, request.Bind(header));
        List<Variable> variables = [.. Table.VariablesOf(formula)];
        HashSet<int> categories = [.. request.Categorical.Concat(request.GroupBy).Concat(variables.Where(v => v.IsCategory).Select(v => v.Name)).Select(header.Find)];
        HashSet<int> used = [.. variables.SelectMany(v => v.Columns).Concat(request.GroupBy).Concat(request.NumericExtras).Select(header.Find)];
        IEnumerable<int> witnesses = Enumerable.Range(0, header.Names.Count).Except(used).Take(WitnessColumns);
        Slots = all = [.. used.Concat(witnesses).Select(i => new Slot(i, new Column(header.Names[i], categories.Contains(i), request.Culture), used.Contains(i)))];
    }

    /// <summary>The cells wanted from the next row.</summary>
    public Slot[] Slots { get; private set; }

    [MethodImpl(Simd.Inline)]
    public void EndRow()
    {
        if (++rowCount == WitnessRows) Slots = [.. all.Where(slot => slot.IsUsed)];
    }

    /// <param name="delimiter">The file's delimiter; null for objects and workbooks.</param>
    public Table Build(char? delimiter, Log log)
    {
        if (rowCount == 0) throw new HetTestException(ErrorId.NoRows, "The data has a header but no rows. Check the export that made it.");
        Dictionary<int, Column> columns = all.Where(slot => slot.IsUsed).ToDictionary(slot => slot.Ordinal, slot => slot.Column);

        // Codes such as 1.2 in a column of categories say nothing of how the numbers are written.
        HashSet<int> categories = [.. request.Categorical.Concat(request.GroupBy).Select(header.Find)];
        ColumnFormat format = new([.. all.Where(slot => !categories.Contains(slot.Ordinal)).Select(slot => slot.Column)], request.Culture, delimiter, log.Details.Add);
        return new Table(request, formula, name => columns.TryGetValue(header.Find(name), out Column? column) ? column : null, format, log);
    }

    /// <param name="Ordinal">The column's place in the header.</param>
    internal sealed record Slot(int Ordinal, Column Column, bool IsUsed)
    {
        /// <summary>A witness need not be read to its end, and is not held to the limit on a cell's length.</summary>
        [MethodImpl(Simd.Inline)]
        public void AddText(ReadOnlySpan<char> text) => Column.AddText(IsUsed || text.Length <= 1000 ? text : text.Slice(0, 1000));

        public void Add(object? value)
        {
            if (value is string text) AddText(text.AsSpan());
            else Column.Add(value);
        }
    }
}
