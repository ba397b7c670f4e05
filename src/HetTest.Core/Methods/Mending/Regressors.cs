using System.Runtime.CompilerServices;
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

    private readonly List<Regressor> known = [];

    public Design Design => design;

    public RowSubset Subset { get; } = new(design.N);

    /// <summary>The fitted values, where they say more than any one predictor and are more than noise.</summary>
    public Regressor? Fitted => Slopes > 1 && !IsFittedNoisy && !HasSmallLevels() ? Of(FittedColumn) : null;

    /// <summary>Whether the errors have much say in the direction of the fitted values.</summary>
    public bool IsFittedNoisy
    {
        get
        {
            if (Slopes < 2 || !design.Frame.Data.Request.NeedsResponse) return false;
            double explained = Math.Pow(Vectors.Norm(design.MeanCoordinates.AsSpan(design.K - Slopes)), 2);
            double unexplained = design.LeastSquares.SumOfSquares;
            return FTest.Of(explained, Slopes, unexplained, design.N - design.K).Statistic < ClearMean;
        }
    }

    public ModelColumn FittedColumn => field ??= new(ModelColumn.FittedName, design.FittedValues)
    {
        ValuesAt = _ => FittedOnSubset(),
    };

    /// <summary>The observed one, on the subset.</summary>
    public double[] SortedResponse => field ??= SortResponse();

    private int Slopes => design.HasIntercept ? design.K - 1 : design.K;

    private double[]? RootWeights => design.RootWeights is { } roots ? field ??= Subset.Of(roots) : null;

    [MethodImpl(Simd.Hot)]
    public Regressor Of(ModelColumn column)
    {
        lock (known)
        {
            foreach (Regressor regressor in known)
            {
                if (regressor.IsOf(column)) return regressor;
            }
            known.Add(new(column, Subset));
            return known[^1];
        }
    }

    /// <summary>The weighted column on the subset, in a fresh array or in the target.</summary>
    [MethodImpl(Simd.Hot)]
    public double[] Evaluate(CurveColumn column, double[]? target = null)
    {
        target ??= new double[Subset.Count];
        target.AsSpan().Clear();
        column.AddTo(target, 1, column.X.Values, column.Partner?.Values);
        if (RootWeights is { } roots) Vectors.Multiply(target, target, roots);
        return target;
    }

    private double[] SortResponse()
    {
        double[] values = [.. Subset.Of(design.LeastSquares.Response)];
        Array.Sort(values);
        return values;
    }

    private double[] FittedOnSubset()
    {
        double[] fitted = new double[Subset.Count];
        for (int j = 0; j < design.K; j++)
        {
            Vectors.AddScaled(fitted, design.MeanCoordinates[j], Subset.Of(design.Mean.Columns[j]));
        }
        if (RootWeights is not { } roots) return fitted;
        for (int i = 0; i < fitted.Length; i++) fitted[i] /= roots[i];
        return fitted;
    }

    private bool HasSmallLevels()
    {
        int indicators = design.MeanColumns.Count(column => column.IsIndicator);
        return indicators > 1 && indicators * RowsPerLevel > design.N;
    }
}
