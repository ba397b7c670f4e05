using HetTest.Core.Numerics;

namespace HetTest.Core.Modelling;

/// <summary>The independent columns of a design matrix, and their orthonormal basis.</summary>
/// <param name="LeftOut">The redundant columns, which the others determine.</param>
internal sealed record ColumnSpace(
    Basis Basis,
    IReadOnlyList<ModelColumn> Columns,
    IReadOnlyList<ModelColumn> LeftOut,
    IReadOnlyList<Notice> Notes)
{
    // From this many values on, making the columns takes far longer than starting a thread.
    private const long ManyCells = 1_000_000;

    /// <param name="transform">Applied in place to each column's values.</param>
    /// <param name="role">What messages call a column.</param>
    /// <param name="workload">If given, a second thread makes columns from the last backwards.</param>
    public static ColumnSpace Of(
        List<ModelColumn> columns,
        int rows,
        Func<double[], double[]> transform,
        string role,
        Workload? workload = null)
    {
        Limits.RequireMemory(rows, columns.Count);
        List<Lazy<double[]>> values = columns.ConvertAll(each => new Lazy<double[]>(() => transform(each.Values())));
        bool isLarge = (long)rows * columns.Count >= ManyCells;
        if (isLarge) workload?.Ahead(_ => Enumerable.Reverse(values).Select(column => column.Value).ToList());

        Basis basis = new(rows);
        List<ModelColumn> kept = [];
        List<ModelColumn> leftOut = [];
        for (int place = 0; place < columns.Count; place++)
        {
            ModelColumn column = columns[place];
            if (basis.TryAdd(values[place].Value, 0, out int[] dependsOn)) kept.Add(column);
            else if (column.MayBeRedundant) leftOut.Add(column);
            else throw Dependent(Subject(column), [.. dependsOn.Select(j => kept[j].Name)], rows);
        }
        return new(basis, kept, leftOut, leftOut.ConvertAll(LeftOutNote));

        string Subject(ModelColumn column) => $"The {role} {Wording.Quote(column.Name)}";
        Notice LeftOutNote(ModelColumn column) =>
            new Notice($"{Subject(column)} is left out: the others already determine it.");
    }

    private static HetTestException Dependent(string subject, List<string> others, int rows)
    {
        others.Remove(ModelColumn.InterceptName);
        if (others.Count == 0)
        {
            return new(ErrorId.ConstantPredictor,
                $"{subject} is constant over the {Wording.Count(rows, "row")} used. Leave it out of the model.");
        }
        return new(ErrorId.CollinearPredictors,
            $"{subject} is collinear with {Wording.List(others)}: one can be computed from the " +
            $"{(others.Count > 1 ? "others" : "other")}. Leave one of them out of the model.");
    }
}
