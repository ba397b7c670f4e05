namespace HetTest.Core.Tests;

/// <summary>What settles cells that can be read in two ways: the culture, or the other columns.</summary>
public class FormatEvidenceTests
{
    [Theory]
    [InlineData("1,234|2,345", "en-US", 1234)]
    [InlineData("1,234|2,345", "de-DE", 1.234)]
    [InlineData("1.234|2.345", "de-DE", 1234)]
    [InlineData("1.234|2.5", "de-DE", 1.234)]
    [InlineData("02/01/1970|03/01/1970", "en-GB", 1)]
    [InlineData("02/01/1970|03/01/1970", "en-US", 31)]
    [InlineData("2. März 1970|3. März 1970", "de-DE", 60)]
    [InlineData("2513-01-02", "th-TH", 1)]
    [InlineData("1970-01-02", "th-TH", 1)]
    [InlineData("02-01-70 12:00:00", "nl-NL", 1.5)]
    [InlineData("70. 1. 2. 오후 6:00:00", "ko-KR", 1.75)]
    [InlineData("1500-01-01", "en-GB", -171_664)]
    public void The_culture_settles_what_is_open(string cells, string culture, double first) =>
        Assert.Equal(first, new Sheet { Culture = culture }.Numbers(cells).Unused("0.5").Values()[0]);

    [Theory]
    [InlineData("03/04/2026", "sv-SE")]
    [InlineData("1404/12/23", "th-TH")]
    [InlineData("26-03-01 14:30", "de-DE")]
    public void A_culture_that_writes_dates_otherwise_settles_nothing(string cells, string culture) =>
        Fails(ErrorId.AmbiguousFormat, new Sheet { Culture = culture }.Numbers(cells).Values);

    [Theory]
    [InlineData("1,234", "0.5", null, 1234)]
    [InlineData("1,234", "2,05", null, 1.234)]
    [InlineData("1.234", "-0,5", null, 1234)]
    [InlineData("1.234", "2,50 €", ',', 1234)]
    [InlineData("1.234|950", "2,5", ';', 1234)]
    [InlineData("1,234", "1,5|2,5|3,1|4,7|5,2|6,9", ',', 1.234)]
    [InlineData("1.501", "1,2", ',', 1.501)]
    [InlineData("1.501", "0,1|2,1|3", ',', 1.501)]
    [InlineData("1.501", "192.168.100.200", ',', 1.501)]
    [InlineData("1,501", "1.2|1.10", ';', 1.501)]
    [InlineData("02/01/1970", "31/01/1970", null, 1)]
    public void An_unused_column_is_believed_as_far_as_it_can_be(
        string cells, string other, char? delimiter, double first)
    {
        Sheet sheet = new Sheet { Traits = new(delimiter) }.Numbers(cells).Unused(other);
        Assert.Equal(first, sheet.Values()[0]);
        Assert.Empty(sheet.Log.Warnings);
    }

    [Theory]
    [InlineData("1,501", "1,2", ',')]
    [InlineData("1,501", "1.2", null)]
    [InlineData("1.501", "1,2", ';')]
    [InlineData("1.501|950", "1,2", ',')]
    [InlineData("1.501", "1,5|2,5|3,1|4,7|5,2|6,9", null)]
    [InlineData("03/04/2026", "10.11.12", null)]
    [InlineData("03/04/2026", "13.04.2026", null)]
    [InlineData("03/04/2026", "13/1/20", null)]
    public void Lists_versions_and_codes_prove_nothing(string cells, string other, char? delimiter) =>
        Fails(ErrorId.AmbiguousFormat, new Sheet { Traits = new(delimiter) }.Numbers(cells).Unused(other).Values);

    [Theory]
    [InlineData("1,2", null)]
    [InlineData("1,5|2,5|3,1|4,7|5,2|6,9", ',')]
    public void A_witness_that_may_be_right_is_overruled_with_a_warning(string other, char? delimiter)
    {
        Sheet sheet = new Sheet { Traits = new(delimiter) }.Numbers("1.501").Unused(other);
        Assert.Equal(1.501, sheet.Values()[0]);
        Assert.Contains("-Culture", Assert.Single(sheet.Log.Warnings).Text);
    }

    [Fact]
    public void A_column_that_is_used_as_numbers_is_believed() =>
        Assert.Equal([1501], new Sheet { Traits = new(',') }.Numbers("1.501").Numbers("1,2", "y").Values());
}
