using System.Globalization;
using System.Runtime.CompilerServices;
using HetTest.Core.Numerics;

namespace HetTest.Core.Input.Summaries;

/// <summary>What a cell's words say of its row, from the least to the most.</summary>
internal enum LabelKind
{
    None,

    /// <summary>"Average" or "Max": another figure that may stand beside a total.</summary>
    Statistic,

    /// <summary>"East total", but also "Total Energies".</summary>
    Mention,

    /// <summary>"Total" or "Grand total:", and nothing else.</summary>
    Total,
}

internal sealed record RowLabel(int Row, LabelKind Kind, string Text);

/// <summary>Knows the words for summaries in common languages. It sees every row of a file, so it fails fast.</summary>
internal static class SummaryLabels
{
    private const int LongestLabel = 80;
    private const int LongestWholeLabel = 5;
    private const int BucketCount = 1024;
    private const char FirstUnspacedScript = '\u0E00';

    private const string TotalWords =
        "total totals subtotal subtotals grandtotal sum sums overall totale totali subtotale totaux totales totais " +
        "somme somma suma soma summe summen gesamt insgesamt gesamtsumme zwischensumme endsumme gesamtergebnis " +
        "teilergebnis ergebnis totaal subtotaal eindtotaal totalt summa totalsumma delsumma delsum ialt hovedtotal " +
        "yhteensä välisumma razem ogółem łącznie celkem součet mezisoučet spolu összesen végösszeg részösszeg " +
        "ukupno skupaj kokku kopā viso toplam jumlah tổng итого итог всего сумма разом всього общо σύνολο " +
        "المجموع الإجمالي مجموع إجمالي جمع סהכ סך कुल योग";

    /// <summary>Words that add nothing to "total" or "mean".</summary>
    private const string FillerWords =
        "grand sub sous général general geral generale standard sample population of the n lower upper type";

    private static readonly string[] UnspacedTotals =
    [
        "合計", "合计", "総計", "總計", "总计", "小計", "小计", "集計", "汇总", "总和", "합계", "총계", "소계", "รวม",
    ];

    /// <summary>Labels of totals whose words mean too many other things to count apart.</summary>
    private static readonly string[] WholeLabels = ["all", "(all)", "alle", "i alt", "סה\"כ", "סה״כ", "計", "计", "계"];

    private static readonly Word[][] Buckets = FillBuckets();

    [MethodImpl(Simd.Hot)]
    public static LabelKind Classify(ReadOnlySpan<char> text)
    {
        if (text.Length is 0 or > LongestLabel) return LabelKind.None;
        if (char.IsAsciiDigit(text[0]) && char.IsAsciiDigit(text[^1])) return LabelKind.None;
        LabelKind best = LabelKind.None;
        bool hasOtherWords = false;
        for (int start = 0; start < text.Length; start++)
        {
            if (!IsInWord(text[start])) continue;
            int end = start + 1;
            while (end < text.Length && IsInWord(text[end])) end++;
            LabelKind? kind = KindOf(text.Slice(start, end - start));
            if (kind is null) hasOtherWords = true;
            else if (kind > best) best = kind.Value;
            start = end;
        }
        if (!hasOtherWords) return best;
        bool isMention = best == LabelKind.Total || (text.Length <= LongestWholeLabel && IsWholeLabel(text));
        return isMention ? LabelKind.Mention : best;
    }

    /// <summary>What a row with the label may hold. One called Total may hold means, as in a pivot table.</summary>
    public static Statistic[] StatisticsOf(RowLabel label) => label.Kind == LabelKind.Total
        ? [Statistic.Mean]
        : Array.FindAll(Statistic.All, statistic => WordsOf(label).Intersect(statistic.Words.Split(' ')).Any());

    /// <summary>Whether it names a summary and nothing else, unlike "Max Planck" or "Std 2".</summary>
    public static bool IsPlain(RowLabel label) =>
        !char.IsDigit(label.Text[^1]) && WordsOf(label).All(word => KindOf(word.AsSpan()) is not null);

    private static string[] WordsOf(RowLabel label) =>
        string.Concat(label.Text.Select(c => IsInWord(c) ? char.ToLowerInvariant(c) : ' '))
            .Split([' '], StringSplitOptions.RemoveEmptyEntries);

    // The marks are the vowels of Indic and Thai scripts.
    [MethodImpl(Simd.Inline)]
    private static bool IsInWord(char c) => c < '\x80'
        ? (c | ' ') is >= 'a' and <= 'z'
        : char.GetUnicodeCategory(c) <= UnicodeCategory.SpacingCombiningMark;

    /// <summary>Null for a word that is not known.</summary>
    [MethodImpl(Simd.Inline)]
    private static LabelKind? KindOf(ReadOnlySpan<char> word)
    {
        foreach (Word known in Buckets[BucketOf(word)])
        {
            if (word.Equals(known.Text.AsSpan(), StringComparison.OrdinalIgnoreCase)) return known.Kind;
        }
        return word[^1] >= FirstUnspacedScript ? KindOfUnspaced(word) : null;
    }

    private static LabelKind? KindOfUnspaced(ReadOnlySpan<char> words)
    {
        foreach (string total in UnspacedTotals)
        {
            if (words.IndexOf(total.AsSpan()) < 0) continue;
            return words.Length == total.Length ? LabelKind.Total : LabelKind.Mention;
        }
        return null;
    }

    [MethodImpl(Simd.Hot)]
    private static bool IsWholeLabel(ReadOnlySpan<char> text)
    {
        foreach (string label in WholeLabels)
        {
            if (text.Length != label.Length) continue;
            if (text.Equals(label.AsSpan(), StringComparison.OrdinalIgnoreCase)) return true;
        }
        return false;
    }

    /// <summary>A hash of the length and the first letter, which leaves most buckets empty.</summary>
    [MethodImpl(Simd.Inline)]
    private static int BucketOf(ReadOnlySpan<char> word)
    {
        int first = word[0] < '\x80' ? word[0] & ~' ' : char.ToUpperInvariant(word[0]);
        return (first * 32 + word.Length) % BucketCount;
    }

    private static Word[][] FillBuckets()
    {
        Word[][] buckets = [.. Enumerable.Repeat<Word[]>([], BucketCount)];
        void Add(string list, LabelKind kind)
        {
            foreach (string word in list.Split(' '))
            {
                int bucket = BucketOf(word.AsSpan());
                buckets[bucket] = [.. buckets[bucket], new(word, kind)];
            }
        }
        Add(TotalWords, LabelKind.Total);
        foreach (Statistic statistic in Statistic.All) Add(statistic.Words, LabelKind.Statistic);
        Add(FillerWords, LabelKind.None);
        return buckets;
    }

    private sealed record Word(string Text, LabelKind Kind);
}
