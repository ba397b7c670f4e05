namespace HetTest.Core.Input.Text;

/// <summary>One way to cut lines into fields.</summary>
/// <param name="Rewrite">Turns a line into delimited text, where the CSV library cannot split it as it is.</param>
internal sealed record Splitter(char Delimiter, Func<string, string>? Rewrite = null)
{
    public static Splitter Boxed { get; } = new('|', line => line.Replace(Rules.BoxBar, '|'));

    /// <summary>Whether an empty cell leaves no trace, so that a short row cannot be lined up.</summary>
    public bool NeedsEveryField => Delimiter == ' ' || IsFixedWidth;

    public bool IsFixedWidth { get; private init; }

    public static Splitter For(FixedColumns columns) =>
        new(FixedColumns.Delimiter, columns.Delimit) { IsFixedWidth = true };

    /// <summary>Whether the CSV library can split at this character.</summary>
    public static bool CanDelimit(char c) =>
        c is '\t' or (>= ' ' and < '\x7F' and not '"') && !char.IsLetterOrDigit(c);

    public CsvRecords Open(TextReader text, bool isLax = false) =>
        new(Rewrite is null ? text : new RewrittenLines(text, Rewrite), Delimiter, isLax);

    public override string ToString() =>
        IsFixedWidth ? "columns of fixed width" : $"delimiter {Wording.Quote($"{Delimiter}")}";
}
