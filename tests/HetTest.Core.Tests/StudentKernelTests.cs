using HetTest.Core.Fitting;
using HetTest.Core.Modelling;
using HetTest.Core.Numerics;
using HetTest.Core.Numerics.Lanes;
using HetTest.Core.Sampling;
using HetTest.Core.Sampling.Kernels;
using static HetTest.Core.Tests.EngineSupport;

namespace HetTest.Core.Tests;

/// <summary>Student's fit in the lanes, against the plain fit.</summary>
public class StudentKernelTests
{
    private const double Tolerance = 1e-5;

    [Theory]
    [InlineData(35, 4, "Normal")]
    [InlineData(12, 3, "StudentT")]
    [InlineData(20, 1, "Outlier")]
    [InlineData(120, 18, "Lognormal")]
    [InlineData(700, 2, "StudentT")]
    public void The_lanes_reach_the_plain_fit(int n, int predictors, string shape)
    {
        Design design = RandomDesign(n, predictors);
        DistributedErrors errors = new(Vectors.Filled(n, 1), Enum.Parse<ErrorShape>(shape), degrees: 2);
        SampleBlock block = DrawBlock(design, 203, errors);
        (_, double[] scales) = Fit(StudentKernel.Create(TablesOf(design), Tolerance), block);
        Assert.InRange(scales.Count(double.IsNaN), 0, 10);
        Assert.All(block.Samples, MatchesPlainFit);
    }

    [Fact]
    public void A_huge_typo_is_left_to_the_plain_fit()
    {
        double[] scales = Vectors.Filled(30, 1);
        scales[4] = 1e9;
        Design design = RandomDesign(30, 2);
        SampleBlock block = DrawBlock(design, 20, new DistributedErrors(scales));
        (_, double[] inLanes) = Fit(StudentKernel.Create(TablesOf(design), Tolerance), block);
        Assert.All(inLanes, scale => Assert.Equal(double.NaN, scale));
        Assert.All(block.Samples, MatchesPlainFit);
    }

    [Fact]
    public void A_scale_that_collapses_is_no_number()
    {
        double[] scales = new double[30];
        scales[4] = 1;
        scales[9] = 1;
        SampleBlock block = DrawBlock(RandomDesign(30, 1), 20, new DistributedErrors(scales));
        Assert.All(block.Samples, sample => Assert.Equal(double.NaN, StudentFits.Of(sample).Scale));
    }

    [Fact]
    public void Neither_the_width_of_the_registers_nor_a_lanes_history_changes_a_bit()
    {
        Design design = RandomDesign(37, 3);
        SampleBlock block = DrawBlock(design, 45);
        StudentKernel<NativeLanes> narrow = new(TablesOf(design), Tolerance);
        (double[][] residuals, double[] scales) = Fit(narrow, block);
        Assert.All(scales, scale => Assert.InRange(scale, 0.3, 2));

        StudentKernel widest = StudentKernel.Create(TablesOf(design), Tolerance);
        Fit(widest, DrawBlock(design, 3));
        (double[][] otherResiduals, double[] otherScales) = Fit(widest, block);
        Assert.Equal(scales, otherScales);
        Assert.Equal(residuals, otherResiduals);
    }

    private static Design RandomDesign(int n, int predictors) =>
        DesignOf(TableOf(RandomData(new(n), n, predictors), $"y ~ {Sum(predictors)}"));

    private static ColumnTables TablesOf(Design design) => ColumnTables.Of(design.Mean.Columns, design.N);

    private static (double[][] Residuals, double[] Scales) Fit(StudentKernel kernel, SampleBlock block)
    {
        double[][] residuals = Vectors.Columns(block.Count, block.Design.N);
        double[] scales = new double[block.Count];
        kernel.Fit(block, residuals, scales);
        return (residuals, scales);
    }

    private static void MatchesPlainFit(Sample sample)
    {
        double[] expected = [.. sample.Residuals];
        double[][] x = sample.Block.Design.Mean.Columns;
        double scale = StudentFit.Solve(x, expected, sample.Resolution, StudentFit.Exact);

        // The error that is left is several times the last change, where a fit settles slowly.
        (double[] actual, double actualScale) = StudentFits.Of(sample);
        Close(scale, actualScale, 20 * Tolerance, "The scale");
        for (int i = 0; i < expected.Length; i++) Within(expected[i], actual[i], 100 * Tolerance * scale, "A residual");
    }
}
