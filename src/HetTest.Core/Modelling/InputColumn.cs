using System.Runtime.CompilerServices;
using HetTest.Core.Input.Cells;
using HetTest.Core.Numerics;

namespace HetTest.Core.Modelling;

/// <summary>
/// A column as the model sees it. The model's rows are the source's, repeated once for each column of -Stack; each
/// repetition is a layer, and may take its cells from another column of the source.
/// </summary>
/// <param name="layers">The source's column in each layer.</param>
internal class InputColumn(string name, Column[] layers)
{
    private readonly int layerSize = layers[0].Count;

    public string Name => name;

    /// <summary>Null unless it is read as numbers.</summary>
    public virtual CellFormat? Format => layers[0].Format;

    public virtual IReadOnlyList<string> Labels => layers[0].Labels;

    public int LayerOf(int row) => row < layerSize ? 0 : row / layerSize;

    /// <summary>An index into <see cref="Labels"/>, or -1 where the cell is missing.</summary>
    public virtual int CodeAt(int row) => layers[0].CodeAt(IndexInLayer(row));

    /// <summary>NaN where the cell is missing.</summary>
    [MethodImpl(Simd.Inline)]
    public double ValueAt(int row) => layers[LayerOf(row)].ValueAt(IndexInLayer(row));

    /// <inheritdoc cref="ColumnOrigin.Place"/>
    public string Place(int row) => layers[LayerOf(row)].Origin.Place(IndexInLayer(row));

    /// <summary>"row 6", with as much more as it takes to find the cell.</summary>
    public string Row(int row) => layers[0] == layers[^1] ? layers[0].Origin.Row(IndexInLayer(row)) : Place(row);

    /// <param name="infinite">The index of the first infinite value, or -1.</param>
    [MethodImpl(Simd.Hot)]
    public double[] Values(List<int> rows, out int infinite)
    {
        double[] values = new double[rows.Count];
        infinite = -1;
        for (int i = 0; i < values.Length; i++)
        {
            values[i] = ValueAt(rows[i]);
            if (double.IsInfinity(values[i]) && infinite < 0) infinite = i;
        }
        return values;
    }

    [MethodImpl(Simd.Hot)]
    public (double Least, double Most) Range(List<int> rows)
    {
        double least = double.PositiveInfinity;
        double most = double.NegativeInfinity;
        foreach (int row in rows)
        {
            double value = ValueAt(row);
            if (value < least) least = value;
            if (value > most) most = value;
        }
        return (least, most);
    }

    public int[] Codes(List<int> rows)
    {
        int[] codes = new int[rows.Count];
        for (int i = 0; i < codes.Length; i++) codes[i] = CodeAt(rows[i]);
        return codes;
    }

    /// <summary>1 in the rows that have the level, 0 in the others, and NaN where the cell is missing.</summary>
    public double[] Indicator(List<int> rows, string level)
    {
        IReadOnlyList<string> labels = Labels;
        double Matches(int code) => labels[code] == level ? 1 : 0;
        return Array.ConvertAll(Codes(rows), code => code < 0 ? double.NaN : Matches(code));
    }

    [MethodImpl(Simd.Inline)]
    private int IndexInLayer(int row) => row < layerSize ? row : row % layerSize;
}

/// <summary>The category that -Stack makes: the name of the column that a row's value came from.</summary>
internal sealed class LayerNames(Column[] layers) : InputColumn(Stacking.ColumnName, layers)
{
    public override CellFormat? Format => null;

    public override IReadOnlyList<string> Labels { get; } = Array.ConvertAll(layers, layer => layer.Name);

    public override int CodeAt(int row) => LayerOf(row);
}
