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
    private const int Layers = 256;

    // Marsaglia and Tsang's ziggurat: where the normal tail begins, and the area of each of the layers under exp(−x²/2).
    private const double TailStart = 3.6541528853610088, LayerArea = 0.004928673233974655;
    private static readonly double[] Edges = LayerEdges();

    private ulong s0, s1, s2, s3;

    /// <param name="purpose">Tells apart the independent sets of replicates that one seed drives.</param>
    [MethodImpl(Simd.Hot)]
    public RandomStream(int seed, int replicate, int purpose = 0)
    {
        ulong key = Mix(Mix(((ulong)(uint)seed << 32 | (uint)purpose) + Golden) + (uint)replicate * Golden);
        (s0, s1, s2, s3) = (Mix(key += Golden), Mix(key += Golden), Mix(key += Golden), Mix(key + Golden));
    }

    /// <summary>Uniform between 0 and 1, both excluded.</summary>
    [MethodImpl(Simd.Inline)]
    public double Uniform() => ((long)(Next() >> 12) + 0.5) / (1L << 52);

    /// <summary>An integer from 0 to <paramref name="count"/> − 1.</summary>
    [MethodImpl(Simd.Inline)]
    public int Below(int count) => (int)(Uniform() * count);

    [MethodImpl(Simd.Hot)]
    public void FillNormal(Span<double> values)
    {
        // A copy of the state can live in registers; the rare slow path works on the original.
        double[] edges = Edges;
        RandomStream copy = this;
        for (int i = 0; i < values.Length;)
        {
            ulong bits = copy.Next();
            int layer = (int)(bits % Layers);
            double x = values[i] = ((long)bits >> 11) * (1.0 / (1L << 52)) * edges[layer];
            if (Math.Abs(x) < edges[layer + 1])
            {
                i++;
                continue;
            }
            this = copy;
            if (layer == 0) values[i++] = Math.Sign(x) * NormalTail();
            else if (IsUnderCurve(layer, x)) i++;
            copy = this;
        }
        this = copy;
    }

    /// <summary>Student's t by Bailey's polar method.</summary>
    public double StudentT(double degrees)
    {
        while (true)
        {
            double u = 2 * Uniform() - 1, v = 2 * Uniform() - 1, w = u * u + v * v;
            if (w < 1) return u * Math.Sqrt(degrees * (Math.Pow(w, -2 / degrees) - 1) / w);
        }
    }

    [MethodImpl(Simd.Inline)]
    private static ulong Mix(ulong z)
    {
        z = (z ^ z >> 30) * 0xBF58476D1CE4E5B9;
        z = (z ^ z >> 27) * 0x94D049BB133111EB;
        return z ^ z >> 31;
    }

    private static double Density(double x) => Math.Exp(-x * x / 2);

    private static double[] LayerEdges()
    {
        double[] edges = new double[Layers + 1];
        (edges[0], edges[1]) = (LayerArea / Density(TailStart), TailStart);
        for (int i = 2; i < Layers; i++) edges[i] = Math.Sqrt(-2 * Math.Log(LayerArea / edges[i - 1] + Density(edges[i - 1])));
        return edges;
    }

    [MethodImpl(Simd.Inline)]
    private ulong Next()
    {
        ulong sum = s0 + s3, result = (sum << 23 | sum >> 41) + s0, shifted = s1 << 17;
        s2 ^= s0;
        s3 ^= s1;
        s1 ^= s2;
        s0 ^= s3;
        s2 ^= shifted;
        s3 = s3 << 45 | s3 >> 19;
        return result;
    }

    private bool IsUnderCurve(int layer, double x)
    {
        double bottom = Density(Edges[layer]);
        return bottom + Uniform() * (Density(Edges[layer + 1]) - bottom) < Density(x);
    }

    private double NormalTail()
    {
        while (true)
        {
            double excess = -Math.Log(Uniform()) / TailStart;
            if (-2 * Math.Log(Uniform()) > excess * excess) return TailStart + excess;
        }
    }
}
