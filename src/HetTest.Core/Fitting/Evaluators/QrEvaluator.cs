using System.Runtime.CompilerServices;
using HetTest.Core.Modelling;
using HetTest.Core.Numerics;

namespace HetTest.Core.Fitting.Evaluators;

/// <summary>Evaluates by QR of the dense weighted [X y]. Many rows are cut into slabs, for threads to share.</summary>
internal sealed class QrEvaluator : Evaluator
{
    // The slabs depend on n alone, so that the number of threads cannot change the rounding.
    private const int SlabRows = 50_000;
    private const int MostSlabs = 16;

    // The exact Hessian costs k²p operations for each row.
    private const int MostExactOperations = 100_000;

    private readonly Workload workload;
    private readonly RowSlab[] slabs;
    private readonly double[] coefficients;
    private readonly int k;

    public QrEvaluator(double[][] x, VarianceModel model, Workload workload)
        : base(model)
    {
        this.workload = workload;
        k = x.Length;
        coefficients = new double[k];
        slabs = new RowSlab[Math.Max(1, Math.Min(MostSlabs, model.Rows / SlabRows))];
        int Edge(int slab) => (int)((long)model.Rows * slab / slabs.Length);
        for (int i = 0; i < slabs.Length; i++) slabs[i] = new(x, model, Edge(i), Edge(i + 1), workload);
    }

    protected override bool AffordsExactHessian =>
        Whole.IsOneChunk && k * k * Model.Columns.Length <= MostExactOperations;

    /// <summary>The first slab, which takes in the results of the others.</summary>
    private RowSlab Whole => slabs[0];

    [MethodImpl(Simd.Hot)]
    protected override Regression Regress(double[] y, double[] point)
    {
        if (slabs.Length == 1) Whole.Factor(y, point);
        else FactorSideBySide(y, point);
        double[][] triangle = Whole.Triangle;
        double logDeterminant = 0;
        for (int j = 0; j < k; j++) logDeterminant += 2 * Math.Log(triangle[j][j]);
        return new(Whole.LogVariances, triangle[k][k] * triangle[k][k], logDeterminant);
    }

    /// <summary>X is orthonormal, so this is the norm of the coefficients.</summary>
    protected override double FittedNorm()
    {
        double[][] triangle = Whole.Triangle;
        Array.Copy(triangle[k], coefficients, k);
        for (int j = k - 1; j >= 0; j--)
        {
            coefficients[j] /= triangle[j][j];
            Vectors.AddScaled(coefficients.AsSpan(0, j), -coefficients[j], triangle[j]);
        }
        return Vectors.Norm(coefficients);
    }

    [MethodImpl(Simd.Hot)]
    protected override void Differentiate(DerivativeTerms terms, double[] y, double[] point, Quadratic result)
    {
        if (slabs.Length == 1) Whole.Differentiate(terms, y, point, Whole.Triangle);
        else DifferentiateSideBySide(terms, y, point);
        Whole.Sums.WriteTo(result, terms);
    }

    private void FactorSideBySide(double[] y, double[] point)
    {
        ForEachSlab(slab => slab.Factor(y, point));
        foreach (RowSlab slab in slabs.Skip(1)) Whole.MergeFactor(slab);
    }

    private void DifferentiateSideBySide(DerivativeTerms terms, double[] y, double[] point)
    {
        ForEachSlab(slab => slab.Differentiate(terms, y, point, Whole.Triangle));
        foreach (RowSlab slab in slabs.Skip(1)) Whole.Sums.Add(slab.Sums);
    }

    private void ForEachSlab(Action<RowSlab> work) =>
        workload.ForEach("Fitting", slabs.Length, () => index => work(slabs[index]));
}
