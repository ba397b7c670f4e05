using System.Runtime.CompilerServices;
using HetTest.Core.Numerics;

namespace HetTest.Core.Fitting.Evaluators;

/// <summary>The sums over rows that an <see cref="Objective"/>'s derivatives are made of.</summary>
internal sealed class DerivativeSums(int k, int p)
{
    public double[] Gradient { get; } = new double[p];

    /// <summary>The first and last terms of the Hessian.</summary>
    public double[] Hessian { get; } = new double[Cholesky.PackedLength(p)];

    /// <summary>J′J, summed only for the Linear variance function.</summary>
    public double[] Metric { get; } = new double[Cholesky.PackedLength(p)];

    /// <summary>J′u.</summary>
    public double[] Score { get; } = new double[p];

    /// <summary>U′(r∘J), for the orthonormal columns U of the weighted X.</summary>
    public double[][] CrossTerms { get; } = Vectors.Columns(p, k);

    [MethodImpl(Simd.Hot)]
    public void Clear()
    {
        Gradient.AsSpan().Clear();
        Hessian.AsSpan().Clear();
        Metric.AsSpan().Clear();
        Score.AsSpan().Clear();
        foreach (double[] column in CrossTerms) column.AsSpan().Clear();
    }

    /// <summary>Takes in the sums over other rows.</summary>
    public void Add(DerivativeSums other)
    {
        Vectors.AddScaled(Gradient, 1, other.Gradient);
        Vectors.AddScaled(Hessian, 1, other.Hessian);
        Vectors.AddScaled(Metric, 1, other.Metric);
        Vectors.AddScaled(Score, 1, other.Score);
        for (int a = 0; a < p; a++) Vectors.AddScaled(CrossTerms[a], 1, other.CrossTerms[a]);
    }

    /// <summary>Puts the derivatives together, once all rows are in.</summary>
    [MethodImpl(Simd.Hot)]
    public void WriteTo(Quadratic result, DerivativeTerms terms)
    {
        Objective objective = terms.Objective;
        Gradient.CopyTo(result.Gradient, 0);
        if (terms.Function.IsLinear) Metric.CopyTo(result.Metric, 0);
        for (int a = 0; a < p; a++)
        {
            for (int b = 0; b <= a; b++)
            {
                double throughMean = 2 * terms.Precision * Vectors.Dot(CrossTerms[a], CrossTerms[b]);
                double throughScale = objective.HasScale ? Score[a] * Score[b] / objective.Power : 0;
                int cell = Cholesky.Index(a, b);
                result.Hessian[cell] = Hessian[cell] - throughMean - throughScale;
            }
        }
    }
}
