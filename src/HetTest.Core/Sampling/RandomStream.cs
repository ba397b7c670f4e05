using System.Runtime.CompilerServices;
using HetTest.Core.Numerics;

namespace HetTest.Core.Sampling;

/// <summary>
/// The random numbers of one replicate: Blackman and Vigna's xoshiro256++, started by SplitMix64 from the seed and the
/// replicate's number. No replicate depends on another, so neither threads nor lanes can change a result.
/// </summary>
internal struct RandomStream
{
    private const ulong Golden = 0x9E3779B97F4A7C15;

    private ulong s0;
    private ulong s1;
    private ulong s2;
    private ulong s3;

    /// <param name="purpose">Tells apart the independent sets of replicates that one seed drives.</param>
    [MethodImpl(Simd.Hot)]
    public RandomStream(int seed, int replicate, int purpose = 0)
    {
        ulong family = Mix(((ulong)(uint)seed << 32 | (uint)purpose) + Golden);
        ulong key = Mix(family + (uint)replicate * Golden);
        s0 = SplitMix(ref key);
        s1 = SplitMix(ref key);
        s2 = SplitMix(ref key);
        s3 = SplitMix(ref key);
    }

    /// <summary>The next 64 random bits.</summary>
    [MethodImpl(Simd.Inline)]
    public ulong Next()
    {
        ulong result = RotateLeft(s0 + s3, 23) + s0;
        ulong shifted = s1 << 17;
        s2 ^= s0;
        s3 ^= s1;
        s1 ^= s2;
        s0 ^= s3;
        s2 ^= shifted;
        s3 = RotateLeft(s3, 45);
        return result;
    }

    /// <summary>Uniform between 0 and 1, both excluded.</summary>
    [MethodImpl(Simd.Inline)]
    public double Uniform() => ((long)(Next() >> 12) + 0.5) / (1L << 52);

    /// <summary>An integer from 0 to <paramref name="count"/> − 1.</summary>
    [MethodImpl(Simd.Inline)]
    public int Below(int count) => (int)(Uniform() * count);

    public void FillNormal(Span<double> values) => Ziggurat.Fill(ref this, values);

    /// <summary>Student's t by Bailey's polar method.</summary>
    public double StudentT(double degrees)
    {
        while (true)
        {
            double u = 2 * Uniform() - 1;
            double v = 2 * Uniform() - 1;
            double w = u * u + v * v;
            if (w < 1) return u * Math.Sqrt(degrees * (Math.Pow(w, -2 / degrees) - 1) / w);
        }
    }

    [MethodImpl(Simd.Inline)]
    private static ulong SplitMix(ref ulong state)
    {
        state += Golden;
        return Mix(state);
    }

    [MethodImpl(Simd.Inline)]
    private static ulong Mix(ulong z)
    {
        z = (z ^ z >> 30) * 0xBF58476D1CE4E5B9;
        z = (z ^ z >> 27) * 0x94D049BB133111EB;
        return z ^ z >> 31;
    }

    [MethodImpl(Simd.Inline)]
    private static ulong RotateLeft(ulong bits, int places) => bits << places | bits >> (64 - places);
}
