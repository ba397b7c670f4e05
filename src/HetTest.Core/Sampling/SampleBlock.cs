using System.Runtime.CompilerServices;
using HetTest.Core.Modelling;
using HetTest.Core.Numerics;

namespace HetTest.Core.Sampling;

/// <summary>One response on a design, observed or simulated: what a prepared test is evaluated on.</summary>
internal sealed class Sample(SampleBlock block, int index, double[] response, double[] residuals)
{
    public SampleBlock Block => block;

    public int Index => index;

    public int N => residuals.Length;

    /// <summary>The observed y. When simulated, only its errors, since no residual depends on the mean.</summary>
    public double[] Response => response;

    public double[] Residuals => residuals;

    public double SumOfSquares { get; private set; } = Vectors.Dot(residuals, residuals);

    /// <summary>The size below which a residual, or the difference of two, is only rounding.</summary>
    public double Resolution => block.Design.Rounding + 1e-12 * Math.Sqrt(SumOfSquares / N);

    /// <summary>Fills the buffer with the residuals of these rows.</summary>
    [MethodImpl(Simd.Hot)]
    public Span<double> GatherResiduals(int[] rows, RowBuffer buffer)
    {
        Span<double> gathered = buffer.Values;
        for (int i = 0; i < gathered.Length; i++) gathered[i] = residuals[rows[i]];
        return gathered;
    }

    /// <summary>Fills the buffer with |e|.</summary>
    [MethodImpl(Simd.Hot)]
    public Span<double> ResidualSizes(RowBuffer buffer)
    {
        Span<double> sizes = buffer.Values;
        for (int i = 0; i < sizes.Length; i++) sizes[i] = Math.Abs(residuals[i]);
        return sizes;
    }

    /// <summary>Fits least squares to a new <see cref="Response"/>.</summary>
    [MethodImpl(Simd.Hot)]
    public void Refit(Design design)
    {
        response.AsSpan().CopyTo(residuals);
        design.Mean.Residualize(residuals);
        SumOfSquares = Vectors.Dot(residuals, residuals);
    }
}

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
