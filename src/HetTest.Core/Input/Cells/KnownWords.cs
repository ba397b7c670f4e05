using System.Globalization;

namespace HetTest.Core.Input.Cells;

/// <summary>The words that programs write for missing cells, for true and false, and for infinity.</summary>
internal static class KnownWords
{
    private const int Longest = 30;

    private static readonly Dictionary<string, Cell> Words = new (string List, Cell Cell)[]
    {
        ("NA N/A <NA> NaN null .", new(CellKind.MissingWord)),
        ("#N/A #DIV/0! #VALUE! #REF! #NAME? #NUM! #NULL! #SPILL! #CALC!", new(CellKind.MissingWord)),
        ("#NV #WERT! #BEZUG! #ZAHL! #VALEUR! #NOMBRE! #NOM? #N/D", new(CellKind.MissingWord)),
        ("true wahr vrai", new(CellKind.Boolean, 1)),
        ("false falsch faux", new(CellKind.Boolean, 0)),
        ("Inf +Inf Infinity +Infinity ∞ +∞", new(CellKind.Number, double.PositiveInfinity)),
        ("-Inf -Infinity -∞", new(CellKind.Number, double.NegativeInfinity)),
    }
    .SelectMany(meaning => meaning.List.Split(' ').Select(word => (Word: word, meaning.Cell)))
    .ToDictionary(entry => entry.Word, entry => entry.Cell, StringComparer.OrdinalIgnoreCase);

    public static bool TryFind(ReadOnlySpan<char> text, CultureInfo? culture, out Cell cell)
    {
        cell = default;
        if (text.Length > Longest) return false;
        string word = text.ToString();
        if (Words.TryGetValue(word, out cell)) return true;
        cell = new(CellKind.MissingWord);
        return culture?.NumberFormat.NaNSymbol is { } symbol && word == (AsciiForms.Fold(symbol.AsSpan()) ?? symbol);
    }
}
