using System.Runtime.CompilerServices;
using HetTest.Core.Modelling;
using HetTest.Core.Numerics;

namespace HetTest.Core.Sampling;

/// <summary>Work that several tests share: done for a whole block of samples when the first of them asks.</summary>
internal abstract class SharedFits
{
    private int version = -1;

    /// <summary>Brings the fits up to date with the block's samples.</summary>
    [MethodImpl(Simd.Inline)]
    public void Refresh(SampleBlock block)
    {
        if (version == block.Version) return;
        Compute(block);
        version = block.Version;
    }

    protected abstract void Compute(SampleBlock block);
}

/// <summary>The samples that one thread works on together, with their buffers. The observed data is a block of one.</summary>
internal sealed class SampleBlock
{
    private readonly List<(object Key, object Value)> workspaces = [];

    /// <summary>A block for simulated samples.</summary>
    public SampleBlock(Design design, int capacity, Workload workload)
    {
        (Design, Workload) = (design, workload);
        Samples = [.. Enumerable.Range(0, capacity).Select(i => new Sample(this, i, new double[design.N], new double[design.N]))];
    }

    /// <summary>The block of the observed response.</summary>
    public SampleBlock(Design design, Workload workload)
    {
        (Design, Workload, IsObserved, Count) = (design, workload, true, 1);
        Samples = [new Sample(this, 0, design.LeastSquares.Response, design.LeastSquares.Residuals)];
    }

    public Design Design { get; }

    public Workload Workload { get; }

    public bool IsObserved { get; }

    public Sample[] Samples { get; }

    /// <summary>How many of the samples are in use.</summary>
    public int Count { get; private set; }

    /// <summary>Changes whenever the samples do.</summary>
    public int Version { get; private set; }

    public double[] Scratch => field ??= new double[Design.N];

    /// <summary>Replaces the samples with replicates <paramref name="first"/> and on.</summary>
    [MethodImpl(Simd.Hot)]
    public void Draw(ErrorSource source, int seed, int first, int count)
    {
        (Count, Version) = (count, Version + 1);
        for (int i = 0; i < count; i++)
        {
            RandomStream random = new(seed, first + i, source.Purpose);
            source.Draw(ref random, Samples[i]);
            Samples[i].Refit(Design);
        }
    }

    /// <summary>This block's own buffers or fits for <paramref name="key"/>, made on first use and then kept.</summary>
    [MethodImpl(Simd.Hot)]
    public T Workspace<T>(object key, Func<SampleBlock, T> create)
        where T : class
    {
        foreach ((object known, object value) in workspaces)
        {
            if (known == key) return (T)value;
        }
        T created = create(this);
        workspaces.Add((key, created));
        return created;
    }
}
