using HetTest.Core.Analyses;
using HetTest.Core.Modelling;

namespace HetTest.Core.Tests;

public class RobustScoreTests
{
    [Fact]
    public void Categories_of_two_rows_are_refused()
    {
        HetTestException error = Fails(ErrorId.TooFewRows, () => Test(OneWay(levels: 20, size: 2), "RobustScore"));
        Assert.Contains("only two", error.Message);
    }

    [Fact]
    public void Pairs_that_have_no_means_of_their_own_are_tested()
    {
        TestOutcome result = Test(OneWay(levels: 20, size: 2, "y ~ 1 | g"), "RobustScore")[0];
        Assert.Equal(19, result.DegreesOfFreedom);
        Assert.InRange(result.PValue, 0.01, 1);
    }

    [Theory]
    [InlineData(20, 4, true)]
    [InlineData(20, 40, false)]
    [InlineData(2, 4, false)]
    public void Many_small_categories_get_a_note_that_names_Auto(int levels, int size, bool hasNote)
    {
        string note = Test(OneWay(levels, size), "RobustScore")[0].Note ?? "";
        Assert.Equal(hasNote, note.Contains("-Method Auto corrects"));
    }

    private static ModelData OneWay(int levels, int size, string formula = "y ~ g")
    {
        string[] g = [.. Enumerable.Range(0, levels * size).Select(row => $"g{row / size}")];
        return TableOf(new() { ["g"] = g, ["y"] = Normals(new(1), g.Length) }, formula);
    }
}
