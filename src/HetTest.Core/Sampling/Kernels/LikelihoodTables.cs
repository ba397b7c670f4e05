using System.Runtime.CompilerServices;
using HetTest.Core.Modelling;
using HetTest.Core.Numerics.Lanes;

namespace HetTest.Core.Sampling.Kernels;

/// <summary>What a <see cref="LikelihoodKernel{T}"/> needs of a design, built once and shared by all threads.</summary>
internal sealed class LikelihoodTables
{
    private static readonly ConditionalWeakTable<Design, LikelihoodTables> Known = new();

    private LikelihoodTables(Design design)
    {
        double[][] x = design.Mean.Columns;
        double[][] z = design.Shape.Columns;
        int k = x.Length;
        Function = design.Function;
        Leverage = design.Leverage;
        X = ColumnTables.Of(x, design.N);
        Z = ColumnTables.Of(z, design.N);
        XPairRows = X.CreatePairRows();
        CrossSums = new(z.Length * k, design.N, (pair, row) => z[pair / k][row] * x[pair % k][row]);
    }

    public VarianceFunction Function { get; }

    public double[] Leverage { get; }

    public ColumnTables X { get; }

    public ColumnTables Z { get; }

    public LaneMatrix XPairRows { get; }

    /// <summary>The products of each column of Z with every column of X.</summary>
    public LaneMatrix CrossSums { get; }

    public static LikelihoodTables Of(Design design) => Known.GetValue(design, static key => new(key));

    /// <summary>A kernel for one thread, on the widest registers that the processor runs at full speed.</summary>
    public ILikelihoodKernel CreateKernel()
    {
#if NET
        if (WideLanes.IsFast) return new LikelihoodKernel<WideLanes>(this);
#endif
        return new LikelihoodKernel<NativeLanes>(this);
    }
}
