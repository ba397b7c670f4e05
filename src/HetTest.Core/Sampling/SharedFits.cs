using System.Runtime.CompilerServices;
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
