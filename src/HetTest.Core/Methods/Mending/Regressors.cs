using System.Collections.Concurrent;
using HetTest.Core.Fitting;
using HetTest.Core.Modelling;
using HetTest.Core.Numerics;

namespace HetTest.Core.Methods.Mending;

/// <summary>The columns of one design as <see cref="Regressor"/>s, each made once.</summary>
internal sealed class Regressors(Design design)
{
    // The F statistic of the mean from which its direction owes little to the errors.
    private const double ClearMean = 10;

    // With fewer, a level's fitted value moves with its own errors.
    private const int RowsPerLevel = 15;

    private readonly ConcurrentDictionary<object, Regressor> known = new(concurrencyLevel: 1, capacity: 7);

    public Design Design => design;

    public RowSubset Subset { get; } = new(design.N);

    /// <summary>The fitted values, where they say more than any one predictor and are more than noise.</summary>
    public Regressor? Fitted => HasClearMean() ? Of(FittedColumn) : null;

    public ModelColumn FittedColumn => field ??= new(ModelColumn.FittedName, design.FittedValues)
    {
        ValuesAt = _ => FittedOnSubset(),
    };

    private double[]? RootWeights => design.RootWeights is { } roots ? field ??= Subset.Of(roots) : null;

    public Regressor Of(ModelColumn column) => known.GetOrAdd(column.Values, _ => new(column, Subset));

    /// <summary>The weighted column on the subset, in a fresh array or in the target.</summary>
    public double[] Evaluate(CurveColumn column, double[]? target = null)
    {
        target ??= new double[Subset.Count];
        target.AsSpan().Clear();
        column.AddTo(target, 1, column.X.Values, column.Partner?.Values);
        if (RootWeights is { } roots) Vectors.Multiply(target, target, roots);
        return target;
    }

    private double[] FittedOnSubset()
    {
        double[] fitted = new double[Subset.Count];
        for (int j = 0; j < design.K; j++)
        {
            Vectors.AddScaled(fitted, design.MeanCoordinates[j], Subset.Of(design.Mean.Columns[j]));
        }
        for (int i = 0; RootWeights is { } roots && i < fitted.Length; i++) fitted[i] /= roots[i];
        return fitted;
    }

    private bool HasClearMean()
    {
        int constants = design.HasIntercept ? 1 : 0;
        int indicators = design.MeanColumns.Count(column => column.IsIndicator);
        if (design.K - constants < 2 || (indicators > 1 && indicators * RowsPerLevel > design.N)) return false;
        if (!design.Frame.Data.Request.NeedsResponse) return true;
        double explained = Math.Pow(Vectors.Norm(design.MeanCoordinates.AsSpan(constants)), 2);
        FTest test = FTest.Of(explained, design.K - constants, design.LeastSquares.SumOfSquares, design.N - design.K);
        return !(test.Statistic < ClearMean);
    }
}
