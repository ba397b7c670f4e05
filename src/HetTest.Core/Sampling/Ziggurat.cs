using System.Runtime.CompilerServices;
using HetTest.Core.Numerics;

namespace HetTest.Core.Sampling;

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
