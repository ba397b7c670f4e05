using System.Text;
using HetTest.Core.Input.Text;

namespace HetTest.Core.Tests;

/// <summary>A text file delivers each row once, whatever its line ends and its encoding.</summary>
public class FileTextTests
{
    private const int BlockLength = 1 << 16;
    private static readonly string[] LineEnds = ["\n", "\r\n", "\r"];

    [Theory]
    [InlineData("utf-8", 0.5)]
    [InlineData("utf-8", 0.001)]
    [InlineData("utf-16", 0.5)]
    public void Line_ends_may_be_mixed_in_any_way(string encoding, double oddShare)
    {
        Random random = new(1);
        foreach (string usual in LineEnds)
        {
            string End() => random.NextDouble() < oddShare ? LineEnds[random.Next(3)] : usual;
            StringBuilder text = new($"x,y{usual}");
            List<string> expected = [];
            for (int row = 0; row < 20_000; row++)
            {
                bool hasBreak = random.Next(50) == 0;
                text.Append(hasBreak ? $"{row},\"a{End()}b\"{End()}" : $"{row},7{End()}");
                expected.Add(hasBreak ? $"{row}|a\nb" : $"{row}|7");
            }
            byte[] content = Encoding.GetEncoding(encoding).GetBytes(text.ToString());
            Assert.Equal(expected, new RecordingSink("x", "y").Read(content).Rows);
        }
    }

    [Theory]
    [InlineData("\r\n", "\n")]
    [InlineData("\r\r\n", "\n\n")]
    [InlineData("€", "€")]
    public void A_line_end_or_a_letter_may_straddle_two_blocks(string written, string read)
    {
        const string Start = "x,y\n1,\"";
        for (int before = 0; before <= 3; before++)
        {
            string filler = new('a', BlockLength - Start.Length - before);
            RecordingSink sink = new RecordingSink("y").Read($"{Start}{filler}{written}b\"\n2,c");
            Assert.Equal([$"{filler}{read}b", "c"], sink.Rows);
        }
    }

    [Theory]
    [InlineData(1, "a")]
    [InlineData(2, "a")]
    [InlineData(1, "„Fuß“")]
    public void Each_row_arrives_once_even_if_the_encoding_shows_only_at_the_end(int threads, string early)
    {
        string[] rows = [$"0|{early}", .. Enumerable.Range(1, 70_000).Select(row => $"{row}|b"), "-1|é"];
        byte[] content = Encodings.Legacy.GetBytes("x|y\n" + string.Join('\n', rows));
        RecordingSink sink = new RecordingSink("x", "y").Read(content, threads);
        Assert.Equal(1, sink.BeginCount);
        Assert.Equal(rows, sink.Rows);
        if (threads == 1) Assert.Equal([Environment.CurrentManagedThreadId], sink.Threads);
    }

    [Fact]
    public void A_level_is_one_level_in_a_file_that_mixes_UTF8_with_the_legacy_code_page()
    {
        byte[] content = [.. "x,y\nSüd,1\n"u8, .. Encodings.Legacy.GetBytes("Süd,2\né°,3é")];
        Assert.Equal(["Süd|1", "Süd|2", "é°|3é"], new RecordingSink("x", "y").Read(content).Rows);
    }

    [Fact]
    public void The_rows_above_a_fault_are_delivered()
    {
        RecordingSink sink = new("x", "y");
        Fails(ErrorId.MalformedRow, () => sink.Read("x,y\n1,2\n3,4\n5,6,7\n8,9\n"));
        Assert.Equal(["1|2", "3|4"], sink.Rows);
    }

    [Theory]
    [InlineData("x,y,")]
    [InlineData("x,y,z,z,")]
    public void The_limit_on_the_header_counts_its_last_name(string start)
    {
        string header = start.PadRight(Limits.HeaderLength, 'z');
        Assert.Equal(["1|2"], new RecordingSink("x", "y").Read($"{header}\n1,2\n").Rows);
        Fails(ErrorId.LimitExceeded, () => new RecordingSink("x", "y").Read($"{header}z\n1,2\n"));
        Fails(ErrorId.LimitExceeded, () => new RecordingSink("x", "y").Read($"{header}{header[^99_999..]}\n1,2\n"));
    }
}
