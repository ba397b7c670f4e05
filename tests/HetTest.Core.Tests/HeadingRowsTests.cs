using System.Text;
using HetTest.Core.Modelling;

namespace HetTest.Core.Tests;

/// <summary>Units under the header, and the header once more.</summary>
public class HeadingRowsTests
{
    private static ModelData Read(string text, string formula) =>
        FromBytes(Encoding.UTF8.GetBytes(text), new() { Formula = formula });

    [Theory]
    [InlineData("x,y\n(mg/L),1/s\n1,2\n2,4\n3,5", "y ~ x")]
    [InlineData("t,x,y\nTS,degC,%\n,Avg,Max\n2026-03-01,1,2\n2026-03-02,2,4\n2026-03-03,3,5", "y ~ x")]
    [InlineData("g,y\nstring,double\na,2\nb,4\na,5", "y ~ g")]
    [InlineData("x,y\n1,2\nx,y\n2,4\nX,Y\n3,5", "y ~ x")]
    [InlineData("March\n\"x\",\"y\"\nmg,mV\n1,2\n\uFEFFApril\n\uFEFF\"x\",\"y\"\nmg,mV\n2,4\n3,5", "y ~ x")]
    [InlineData("g,y,2025\na,2,1\ng,y,2025\nb,4,3\na,5,4", "y ~ `2025`")]
    public void They_are_neither_used_nor_counted_as_dropped(string text, string formula)
    {
        Frame frame = Read(text, formula).Frames[0];
        Assert.Equal([2, 4, 5], frame.Numbers("y"));
        Assert.Equal(0, frame.DroppedCount);
    }

    [Fact]
    public void Names_that_are_all_numbers_are_known_by_an_unused_column()
    {
        string half = "g,2025,2026\n" + string.Concat(Enumerable.Range(0, 600).Select(i => $"a,{i},{i % 7}\n"));
        Assert.Equal(1200, Read(half + half, "`2026` ~ `2025`").RowCount);
    }

    [Theory]
    [InlineData("x,y\n1O,2.S\n1,2\n2,4\n3,5", "y ~ x")]
    [InlineData("x,y\n1,mV\n1,2\n2,4\n3,5", "y ~ x")]
    [InlineData("x,y\nnd,nd\n1,2\n2,nd\n3,5\n4,6", "y ~ x")]
    [InlineData("g,y\na,nd\na,2\nb,4\nb,5", "y ~ g")]
    [InlineData("g,y\nc,seven\na,2\nb,4\nb,5", "y ~ g")]
    [InlineData("x,y\n1,2\nmg,mV\n2,4\n3,5", "y ~ x")]
    public void A_faulty_observation_stays_an_error(string text, string formula) =>
        Fails(ErrorId.NotANumber, () => Read(text, formula));

    [Theory]
    [InlineData("x,y\n1,2\n2,3\ny,x\n4,2\n5,3")]
    [InlineData("x,y,z\n1,2,7\n2,3,8\nx,z,y\n4,2,1\n5,3,2")]
    public void A_header_in_another_order_is_no_cell_to_drop(string text) =>
        Assert.Contains("Row 3 repeats the header", Fails(ErrorId.NotANumber, () => Read(text, "y ~ x")).Message);
}
