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

/// <summary>
/// Normal numbers by Marsaglia and Tsang's ziggurat: layers of equal area that cover exp(−x²/2). A point in a random
/// layer is nearly always within the width of the layer above, and so under the curve.
/// </summary>
internal static class Ziggurat
{
    private const int LayerCount = 256;
    private const double LayerArea = 0.004928673233974655;
    private const double TailStart = 3.6541528853610088;

    private static readonly Layer[] Layers = StackLayers();

    [MethodImpl(Simd.Hot)]
    public static void Fill(ref RandomStream random, Span<double> values)
    {
        int i = FillWhileInside(ref random, values, out int layer);
        while (i < values.Length)
        {
            if (layer == 0)
            {
                values[i] = Math.Sign(values[i]) * Tail(ref random);
                i++;
            }
            else
            {
                // A rejected point is drawn over. This is a coin toss, which as a branch would be mispredicted.
                i += IsUnderCurve(ref random, Layers[layer], values[i]) ? 1 : 0;
            }
            i += FillWhileInside(ref random, values.Slice(i), out layer);
        }
    }

    /// <summary>
    /// Stops at the first point that sticks out beyond the layer above, and returns its place. This loop calls nothing,
    /// so that a copy of the stream's state can stay in registers.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    private static int FillWhileInside(ref RandomStream random, Span<double> values, out int lastLayer)
    {
        Layer[] layers = Layers;
        RandomStream copy = random;
        int index = 0;
        int i = 0;
        for (; i < values.Length; i++)
        {
            ulong bits = copy.Next();
            index = (int)(bits % LayerCount);
            ref readonly Layer layer = ref layers[index];
            double x = ((long)bits >> 11) * layer.Unit;
            values[i] = x;
            if (Math.Abs(x) >= layer.WidthAbove) break;
        }
        random = copy;
        lastLayer = index;
        return i;
    }

    [MethodImpl(Simd.Inline)]
    private static bool IsUnderCurve(ref RandomStream random, in Layer layer, double x) =>
        layer.Bottom + random.Uniform() * layer.Height < Density(x);

    private static double Tail(ref RandomStream random)
    {
        while (true)
        {
            double excess = -Math.Log(random.Uniform()) / TailStart;
            if (-2 * Math.Log(random.Uniform()) > excess * excess) return TailStart + excess;
        }
    }

    private static double Density(double x) => Math.Exp(-x * x / 2);

    private static Layer[] StackLayers()
    {
        double[] widths = new double[LayerCount + 1];
        widths[0] = LayerArea / Density(TailStart);
        widths[1] = TailStart;
        for (int i = 2; i < LayerCount; i++)
        {
            double bottom = LayerArea / widths[i - 1] + Density(widths[i - 1]);
            widths[i] = Math.Sqrt(-2 * Math.Log(bottom));
        }

        Layer[] layers = new Layer[LayerCount];
        for (int i = 0; i < LayerCount; i++)
        {
            double bottom = Density(widths[i]);
            layers[i] = new(widths[i] / (1L << 52), widths[i + 1], bottom, Density(widths[i + 1]) - bottom);
        }
        return layers;
    }

    /// <param name="Unit">The width, over the largest random integer.</param>
    private readonly record struct Layer(double Unit, double WidthAbove, double Bottom, double Height);
}
