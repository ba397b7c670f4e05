using HetTest.Core.Calibration;
using HetTest.Core.Methods;
using HetTest.Core.Modelling;
using HetTest.Core.Numerics;
using HetTest.Core.Sampling;

namespace HetTest.Core.Tests;

public class CalibratorTests
{
    [Theory]
    [InlineData("Upper", 0.4)]
    [InlineData("Lower", 0.9)]
    [InlineData("Both", 0.8)]
    public void A_replicate_with_no_statistic_counts_as_extreme_in_either_tail(string tail, double expected)
    {
        Tally tally = new(3, Enum.Parse<Tail>(tail));
        tally.Add([1, 2, 2.5, 2.9, 3, 4, double.NaN, 0, 0]);
        Assert.Equal((1, expected), (tally.FailedCount, tally.PValue));
    }

    [Fact]
    public void A_simulated_rejection_region_holds_just_the_statistics_whose_p_value_reaches_the_level()
    {
        double[] reference = [double.NaN, .. Enumerable.Range(1, 198).Select(i => (double)i)];
        RejectionRegion Region(Tail tail, double alpha) => new CriticalValues(new Tailed(tail), reference).At(alpha);
        Assert.Equal([1, 0], new[] { 0.01, 0.005 }.Select(alpha => Region(Tail.Upper, alpha).Count([double.NaN])));
        foreach (Tail tail in Enum.GetValues<Tail>())
        {
            for (double statistic = 0; statistic < 200; statistic += 0.5)
            {
                Tally tally = new(statistic, tail);
                tally.Add(reference);
                Assert.Equal(tally.PValue <= 0.05 ? 1 : 0, Region(tail, 0.05).Count([statistic]));
            }
        }
    }

    [Theory]
    [InlineData(1e-12)]
    [InlineData(1e-7)]
    [InlineData(0.5)]
    [InlineData(1 - 1e-7)]
    [InlineData(1 - 1e-12)]
    public void Critical_values_hold_at_extreme_confidence_levels(double level)
    {
        // On one and two degrees of freedom, Student's t has closed forms.
        double cauchy = level < 0.5 ? Math.Tan(Math.PI * level / 2) : 1 / Math.Tan(Math.PI * (1 - level) / 2);
        Close(cauchy, new AbsoluteTDistribution(1).HalfWidth(level), 1e-10);
        Close(level * Math.Sqrt(2 / ((1 - level) * (1 + level))), new AbsoluteTDistribution(2).HalfWidth(level), 1e-10);
        if (level <= 0.5) Close(-2 * Math.Log(level), new ChiSquaredDistribution(2).UpperCritical(level), 1e-10);
    }

    [Fact]
    public void Cancelling_stops_a_simulation()
    {
        using CancellationTokenSource source = new();
        Design design = DesignOf(Shipped("cars", "dist ~ speed"));
        Simulator simulator = new(design, new DistributedErrors(Vectors.Filled(50, 1)), Limits.Replicates, 1);
        int blocks = 0;
        void Cancel(int test, int first, ReadOnlySpan<double> statistics)
        {
            Interlocked.Increment(ref blocks);
            source.Cancel();
        }
        PreparedTest[] tests = [new Tailed(Tail.Upper)];
        Assert.Throws<OperationCanceledException>(() => simulator.Run(tests, new(2, source.Token), Cancel));
        Assert.InRange(blocks, 1, 2);
    }

    private sealed class Tailed : PreparedTest
    {
        public Tailed(Tail tail) => Tail = tail;

        public override double Evaluate(Sample sample) => sample.SumOfSquares;
    }
}
