using HetTest.Core.Modelling.Formulas;

namespace HetTest.Core.Modelling;

/// <summary>The columns of a specification's mean, or of its variance.</summary>
internal sealed class ColumnLayout
{
    private const double Tolerance = 1e-8;

    private readonly StoredColumns stored;
    private readonly List<ColumnDefinition> leftOut;

    /// <param name="candidates">All the columns that the terms expand to.</param>
    public ColumnLayout(StoredColumns stored, List<ColumnDefinition> candidates)
    {
        this.stored = stored;
        Kept = Pick(stored.Kept, candidates);
        leftOut = Pick(stored.LeftOut.Select(column => column.Name), candidates);
        if (stored.LeftOut.Any(column => column.Combination.Count != Kept.Count))
        {
            throw ModelSpecification.Damaged("a column that was left out does not match those that were kept");
        }
    }

    /// <summary>In the order of their coefficients.</summary>
    public IReadOnlyList<ColumnDefinition> Kept { get; }

    /// <summary>The categories whose baseline has no column in some term.</summary>
    public IEnumerable<Variable> CategoriesWithBaselines =>
        from column in Kept.Concat(leftOut)
        from level in column.Levels
        group level.Code by (column.Term, level.Category) into codes
        where !codes.Contains(0)
        select codes.Key.Category;

    public bool LeavesOut(string name) => leftOut.Exists(column => column.Name == name);

    /// <summary>The values of the kept columns in a single row.</summary>
    /// <param name="valueOf">Gives any column's value in that row.</param>
    /// <param name="sourceRow">The row's number, for errors.</param>
    public double[] Values(Func<ColumnDefinition, double> valueOf, int sourceRow)
    {
        double[] values = new double[Kept.Count];
        for (int j = 0; j < values.Length; j++) values[j] = valueOf(Kept[j]);
        for (int j = 0; j < leftOut.Count; j++)
        {
            if (IsCombination(valueOf(leftOut[j]), stored.LeftOut[j], values)) continue;
            throw new HetTestException(ErrorId.UnknownLevel,
                $"The fit says nothing of row {sourceRow}: its data had too few rows like it to estimate " +
                $"{Wording.Quote(leftOut[j].Term!.Name)}. Fit the model to more rows, or leave out that term.");
        }
        return values;
    }

    private static bool IsCombination(double value, RedundantColumn column, double[] kept)
    {
        double sum = 0;
        double size = column.Size;
        for (int j = 0; j < kept.Length; j++)
        {
            double part = column.Combination[j] * kept[j];
            sum += part;
            size += Math.Abs(part);
        }
        return Math.Abs(value - sum) <= Tolerance * size;
    }

    /// <summary>The candidates with these names, which must come in their order.</summary>
    private static List<ColumnDefinition> Pick(IEnumerable<string> names, List<ColumnDefinition> candidates)
    {
        List<ColumnDefinition> picked = [];
        int place = -1;
        foreach (string name in names)
        {
            place = candidates.FindIndex(place + 1, candidate => candidate.Name == name);
            if (place < 0) throw ModelSpecification.Damaged($"its formula has no term {Wording.Quote(name)} there");
            picked.Add(candidates[place]);
        }
        return picked;
    }
}
