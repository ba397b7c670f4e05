using System.Text;

namespace HetTest.Core.Input.Text;

/// <summary>Text whose lines are changed one by one on their way to the CSV library.</summary>
internal sealed class RewrittenLines(TextReader text, Func<string, string> rewrite) : PiecewiseText
{
    private readonly StringBuilder line = new();

    protected override bool TryProduce(out ReadOnlyMemory<char> next)
    {
        line.Clear();
        int character = text.Read();
        bool hasLine = character >= 0;

        // The CSV library refuses a line that is beyond the limit, so no more of it need be held.
        while (character is >= 0 and not '\n' && line.Length <= Limits.RecordLength)
        {
            line.Append((char)character);
            character = text.Read();
        }
        next = hasLine ? (rewrite(line.ToString()) + "\n").AsMemory() : default;
        return hasLine;
    }
}
