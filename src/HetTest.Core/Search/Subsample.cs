using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using HetTest.Core.Fitting;
using HetTest.Core.Modelling;
using HetTest.Core.Modelling.Formulas;
using HetTest.Core.Numerics;

namespace HetTest.Core.Search;

/// <summary>The rows on which shapes are sought: all of a small design, and a part of a large one.</summary>
internal sealed class Subsample
{
    // The F statistic of the mean from which its direction owes little to the errors.
    private const double ClearMean = 10;

    // With fewer, a level's fitted value moves with its own errors.
    private const int RowsPerLevel = 15;

    private readonly List<Regressor> regressors = [];
    private readonly ConcurrentDictionary<Variable, ModelColumn> underlying = new();
    private readonly int[]? order;

    /// <summary>
    /// A systematic sample, in the order of the residuals' sizes, which is the same however the file is sorted.
    /// </summary>
    public Subsample(Design design, int count)
        : this(design, count, favoursLeverage: false, order: null)
    {
    }

    [MethodImpl(Simd.Hot)]
    private Subsample(Design design, int count, bool favoursLeverage, int[]? order)
    {
        Design = design;
        Count = design.N;
        if (count >= design.N) return;

        this.order = order
            ?? Sorting.Order(HasResponse ? Array.ConvertAll(design.LeastSquares.Residuals, Math.Abs) : design.Leverage);
        List<int> taken = [];
        double owed = 0.5;
        foreach (int row in this.order)
        {
            double share = 1.0 / design.N;
            if (favoursLeverage) share = (share + design.Leverage[row] / Math.Max(1, design.K)) / 2;
            owed += Math.Min(1, share * count);
            if (owed < 1) continue;
            taken.Add(row);
            owed--;
        }
        taken.Sort();
        Indexes = [.. taken];
        Count = taken.Count;
    }

    public Design Design { get; }

    /// <summary>Null for all the rows.</summary>
    public int[]? Indexes { get; }

    public int Count { get; }

    public bool IsWhole => Indexes is null;

    /// <summary>The fitted values, where they say more than any one predictor and are more than noise.</summary>
    public Regressor? Fitted => Slopes > 1 && !IsFittedNoisy && !HasSmallLevels ? Regressor(FittedColumn) : null;

    /// <summary>Whether the errors have much say in the direction of the fitted values.</summary>
    public bool IsFittedNoisy
    {
        get
        {
            if (Slopes < 2 || !HasResponse) return false;
            double explained = Math.Pow(Vectors.Norm(Design.MeanCoordinates.AsSpan(Design.K - Slopes)), 2);
            double unexplained = Design.LeastSquares.SumOfSquares;
            return FTest.Of(explained, Slopes, unexplained, Design.N - Design.K).Statistic < ClearMean;
        }
    }

    public ModelColumn FittedColumn => field ??= new(ModelColumn.FittedName, Design.FittedValues);

    /// <summary>The observed one.</summary>
    public double[] SortedResponse => field ??= Sorting.Sorted(Of(Design.LeastSquares.Response));

    /// <summary>The smallest gap between the values of a response with many ties; otherwise 0.</summary>
    public double RoundingStep => 2 * DistinctResponse.Length < Count ? Sorting.LeastGap(DistinctResponse) : 0;

    public bool IsResponseBinary => DistinctResponse.Length == 2;

    public double[] RootWeights => field ??= Design.RootWeights is { } roots ? Of(roots) : Vectors.Filled(Count, 1);

    /// <summary>Orthonormal columns with the span that the design's mean has on these rows.</summary>
    public double[][] Mean => field ??= IsWhole ? Design.Mean.Columns : GramSchmidt.Of(Design.Mean.Columns.Select(Of));

    private double[] DistinctResponse => field ??= Sorting.Distinct(SortedResponse);

    private bool HasResponse => Design.Frame.Data.Request.NeedsResponse;

    private int Slopes => Design.HasIntercept ? Design.K - 1 : Design.K;

    private bool HasSmallLevels =>
        Design.MeanColumns.Count(column => column.IsIndicator) > Math.Max(1, Design.N / RowsPerLevel);

    /// <summary>At most so many rows, among which rare levels and a skewed predictor's ends are sure to be.</summary>
    public Subsample Fewer(int count) => count < Count ? new(Design, count, favoursLeverage: true, order) : this;

    /// <summary>The array itself, if the subsample is whole.</summary>
    [MethodImpl(Simd.Hot)]
    public T[] Of<T>(T[] values)
    {
        if (Indexes is not { } rows) return values;
        T[] part = new T[rows.Length];
        for (int i = 0; i < part.Length; i++) part[i] = values[rows[i]];
        return part;
    }

    /// <summary>A fresh array.</summary>
    public double[] Of(ModelColumn column) =>
        Indexes is not null && column.ValuesAt is { } valuesAt ? valuesAt(Indexes) : Of(column.Values());

    /// <summary>Those that are made of numbers alone. The columns of a spline or a polynomial count as its x.</summary>
    public IEnumerable<ModelColumn> NumbersAmong(IEnumerable<ModelColumn> columns)
    {
        ModelColumn Underlying(ModelColumn column) => column.Variables is [{ Expression: Transform { Width: > 1 } f }]
            ? underlying.GetOrAdd(new(f.X), x => ModelColumn.Of(x, Design.Frame))
            : column;
        return columns.Where(column => column.IsNumber).Select(Underlying).Distinct();
    }

    /// <summary>Each column is sorted once, for the mean and the spread alike.</summary>
    public Regressor Regressor(ModelColumn column)
    {
        lock (regressors)
        {
            if (regressors.Find(known => known.Column.Values == column.Values) is { } found) return found;
            bool isInMean = Design.HasIntercept && Design.MeanColumns.Contains(column);
            regressors.Add(new(column, this) { IsInMean = isInMean });
            return regressors[^1];
        }
    }
}
