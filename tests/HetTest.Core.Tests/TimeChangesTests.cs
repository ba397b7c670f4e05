using HetTest.Core.Analyses.FoundModels;
using HetTest.Core.Modelling;
using HetTest.Core.Search.Models;
using static HetTest.Core.Tests.Support;

namespace HetTest.Core.Tests;

public class TimeChangesTests
{
    private const int Days = 100;

    /// <summary>Groups of 100 days t, with y = x + an error that the function makes from a normal one.</summary>
    internal static ModelData Fleet(int groups, Func<(int Group, int Day, double X, double Error), double> error)
    {
        Random random = new(groups);
        int[] rows = [.. Enumerable.Range(0, groups * Days)];
        double[] x = Uniforms(random, rows.Length);
        double[] errors = Normals(random, rows.Length);
        Dictionary<string, Array> data = new()
        {
            ["g"] = Array.ConvertAll(rows, row => $"web{row / Days}"),
            ["t"] = Array.ConvertAll(rows, row => (double)(row % Days)),
            ["x"] = x,
            ["y"] = Array.ConvertAll(rows, row => x[row] + error((row / Days, row % Days, x[row], errors[row]))),
        };
        return TableOf(data, new ModelRequest { Formula = "y ~ x", GroupBy = ["g"], OrderBy = "t" });
    }

    [Theory]
    [InlineData("Level", 2)]
    [InlineData("Spread", 4)]
    public void The_limits_of_a_step_cover_its_size(string kind, double size)
    {
        double Changed(double error) => kind == "Level" ? error + size : error * size;
        List<FoundStep> steps = Steps(Fleet(150, row => row.Day < 60 ? row.Error : Changed(row.Error)))
            .FindAll(step => $"{step.Kind}" == kind && !step.IsDrift);
        Assert.InRange(steps.Count(step => step.AdjustedPValue <= 0.05), 140, 152);
        Assert.InRange(steps.Average(step => step.Lower < size && size < step.Upper ? 1 : 0), 0.9, 0.995);
    }

    [Fact]
    public void A_drift_is_measured_from_the_first_row_to_the_last()
    {
        FoundStep drift = Assert.Single(Steps(Fleet(1, row => row.Error + 10.0 * row.Day / (Days - 1))));
        Assert.Equal((true, StepKind.Level, 0, 1), (drift.IsDrift, drift.Kind, drift.Time, drift.Row));
        Assert.InRange(10, drift.Lower, drift.Upper);
        Assert.InRange(drift.Upper - drift.Lower, 1, 2.5);
    }

    [Fact]
    public void Steps_that_correlated_errors_fake_do_not_stand_out()
    {
        double last = 0;
        List<FoundStep> steps = Steps(Fleet(300, row => last = 0.6 * last + 0.8 * row.Error));
        Assert.InRange(steps.Count(step => step.PValue <= 0.05), 0, 15);
        Assert.DoesNotContain(steps, step => step.AdjustedPValue <= 0.05);
    }

    private static List<FoundStep> Steps(ModelData data) =>
    [
        .. new ModelSearchAnalysis(new(), SearchParts.All, new("", [], TakesPipedRows: true))
            .Run(data, Work())
            .SelectMany(group => group.Results.Single().Search.Steps),
    ];
}
