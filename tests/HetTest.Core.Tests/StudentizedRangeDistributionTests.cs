using HetTest.Core.Numerics;

namespace HetTest.Core.Tests;

public class StudentizedRangeDistributionTests
{
    /// <summary>From R's integrate, nested. Its ptukey agrees where it can: from 2 degrees, and above 1e-8.</summary>
    [Theory]
    [InlineData(3.5, 3, 10, 0.0771033108384)]
    [InlineData(4, 6, 21.7, 0.0903236953957)]
    [InlineData(6.5, 200, 50, 0.128134543371)]
    [InlineData(1, 4, 2.5, 0.888102280334)]
    [InlineData(30, 5, 1.3, 0.0309683775602)]
    [InlineData(12, 500, 1, 0.386883780141)]
    [InlineData(25, 6, 60, 2.71965662349e-24)]
    [InlineData(15, 50, 5000, 6.41566093986e-23)]
    public void The_tail_agrees_with_direct_integration(double q, int count, double degrees, double expected) =>
        Close(expected, new StudentizedRangeDistribution(count, degrees).UpperTail(q), 1e-8);

    [Theory]
    [InlineData(1)]
    [InlineData(1.37)]
    [InlineData(8.5)]
    [InlineData(300)]
    [InlineData(2e5)]
    public void The_range_of_two_is_Students_t_far_into_the_tail(double degrees)
    {
        double[] sizes = degrees < 10 ? [1e-3, 0.5, 2, 10, 1e4, 1e12] : [1e-3, 0.5, 2, 10, 30];
        foreach (double t in sizes)
        {
            double actual = new StudentizedRangeDistribution(2, degrees).UpperTail(Math.Sqrt(2) * t);
            Close(new AbsoluteTDistribution(degrees).UpperTail(t), actual, 1e-7, $"The tail beyond {t}");
        }
    }

    [Fact]
    public void The_tail_ends_at_one_and_at_zero()
    {
        StudentizedRangeDistribution range = new(4, 1000);
        Assert.Equal([1, 0, 0], new[] { 0, 1e3, double.PositiveInfinity }.Select(range.UpperTail));
    }

    [Theory]
    [InlineData(2, 0.95)]
    [InlineData(6, 0.5)]
    [InlineData(6, 0.999999)]
    [InlineData(500, 0.99)]
    public void Interpolated_quantiles_have_their_probability_at_any_degrees_of_freedom(int count, double probability)
    {
        Func<double, double> quantile = StudentizedRangeDistribution.QuantileByDegrees(count, probability);
        foreach (double degrees in new[] { 1, 1.2, 2.9, 17.3, 450, 1e6 })
        {
            double tail = new StudentizedRangeDistribution(count, degrees).UpperTail(quantile(degrees));
            Close(1 - probability, tail, 1e-6, $"The tail on {degrees} degrees");
        }
    }
}
