using System.Runtime.CompilerServices;
using HetTest.Core.Modelling;
using HetTest.Core.Numerics;

namespace HetTest.Core.Sampling;

/// <summary>The samples that one thread works on together. The observed data is a block of one.</summary>
internal sealed class SampleBlock
{
    private readonly List<(object Key, object Value)> workspaces = [];

    /// <summary>A block for simulated samples.</summary>
    public SampleBlock(Design design, int capacity, Workload workload)
    {
        Design = design;
        Workload = workload;
        Samples = new Sample[capacity];
        for (int i = 0; i < capacity; i++) Samples[i] = new(this, i, new double[design.N], new double[design.N]);
    }

    /// <summary>The block of the observed response.</summary>
    public SampleBlock(Design design, Workload workload)
    {
        Design = design;
        Workload = workload;
        IsObserved = true;
        Count = 1;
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

    /// <summary>Replaces the samples with replicates <paramref name="first"/> and on.</summary>
    [MethodImpl(Simd.Hot)]
    public void Draw(ErrorSource source, int seed, int first, int count)
    {
        Count = count;
        Version++;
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
