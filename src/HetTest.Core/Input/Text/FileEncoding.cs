using System.Globalization;
using System.Text;

namespace HetTest.Core.Input.Text;

/// <summary>
/// The encoding of one file. UTF-8 and the legacy code page agree on ASCII, so the choice between them waits for the
/// first other byte, and then looks ahead to the end of the file. No row is thus decoded twice.
/// </summary>
internal sealed class FileEncoding
{
    private const int StartLength = 4096;
    private const int BlockLength = 1 << 16;

    // In UTF-8, the first byte of the Western accented letters.
    private const byte LetterLead = 0xC3;

    // The mark of UTF-32 starts like that of UTF-16, so it comes first.
    private static readonly Encoding[] Marked =
        [Encoding.UTF32, new UTF32Encoding(true, true), Encoding.UTF8, Encoding.Unicode, Encoding.BigEndianUnicode];

    private readonly Stream stream;
    private Encoding? settled;

    /// <param name="given">The user's choice, which only a byte order mark overrules.</param>
    public FileEncoding(Stream stream, Encoding? given)
    {
        this.stream = stream;
        stream.Position = 0;
        byte[] start = new byte[StartLength];
        Array.Resize(ref start, stream.Read(start, 0, start.Length));
        Encoding? marked = Array.Find(Marked, encoding => start.AsSpan().StartsWith(encoding.GetPreamble()));
        MarkLength = marked?.GetPreamble().Length ?? 0;
        settled = marked ?? given ?? Utf16ByZeroBytes(start);
    }

    /// <summary>The length of the byte order mark, if there is one.</summary>
    public int MarkLength { get; }

    /// <summary>Right for all blocks that <see cref="Examine"/> has seen.</summary>
    public Encoding Current => settled ?? Encodings.StrictUtf8;

    /// <summary>Takes note of the bytes that were just read from the stream, before they are decoded.</summary>
    public void Examine(ReadOnlySpan<byte> block)
    {
        if (settled is not null || IsAscii(block)) return;
        long position = stream.Position;
        long start = position - block.Length;
        if (IsUtf8From(start)) settled = Encodings.StrictUtf8;
        else settled = HasUtf8LetterFrom(start) ? LegacyFallback.MixedUtf8 : Encodings.Legacy;
        stream.Position = position;
    }

    private static Encoding? Utf16ByZeroBytes(byte[] start)
    {
        int[] zerosByParity = new int[2];
        int length = 0;
        for (int i = 0; i + 1 < start.Length; i += 2)
        {
            // A pair of zeros is padding.
            if (start[i] == 0 && start[i + 1] == 0) continue;
            if (start[i] == 0 || start[i + 1] == 0) zerosByParity[start[i] == 0 ? 0 : 1]++;
            length += 2;
        }
        if (Math.Max(zerosByParity[0], zerosByParity[1]) <= Math.Max(1, length / 16)) return null;
        return zerosByParity[1] >= zerosByParity[0] ? Encoding.Unicode : Encoding.BigEndianUnicode;
    }

    private static bool IsAscii(ReadOnlySpan<byte> block)
    {
#if NET
        return Ascii.IsValid(block);
#else
        foreach (byte code in block)
        {
            if (code > 0x7F) return false;
        }
        return true;
#endif
    }

    /// <summary>Read in the legacy code page, such a letter would be a pair that no word has.</summary>
    private bool HasUtf8LetterFrom(long start)
    {
        stream.Position = start;
        byte[] bytes = new byte[BlockLength];
        while (true)
        {
            ReadOnlySpan<byte> rest = bytes.AsSpan(0, stream.Read(bytes, 0, bytes.Length));
            if (rest.IsEmpty) return false;
            for (int lead = rest.IndexOf(LetterLead); lead >= 0; lead = rest.IndexOf(LetterLead))
            {
                rest = rest.Slice(lead + 1);
                if (rest is [>= 0x80 and <= 0xBF, ..]) return true;
            }
        }
    }

    private bool IsUtf8From(long start)
    {
        stream.Position = start;
        Decoder decoder = Encodings.StrictUtf8.GetDecoder();
        byte[] bytes = new byte[BlockLength];
        char[] chars = new char[Encodings.StrictUtf8.GetMaxCharCount(BlockLength)];
        try
        {
            int count;
            do
            {
                count = stream.Read(bytes, 0, bytes.Length);
                decoder.GetChars(bytes, 0, count, chars, 0, flush: count == 0);
            }
            while (count > 0);
            return true;
        }
        catch (DecoderFallbackException)
        {
            return false;
        }
    }
}

/// <summary>Reads the bytes that are not UTF-8 in the legacy code page.</summary>
internal sealed class LegacyFallback : DecoderFallback
{
    /// <summary>For a file to which programs have written in both.</summary>
    public static Encoding MixedUtf8 { get; } =
        Encoding.GetEncoding("utf-8", EncoderFallback.ReplacementFallback, new LegacyFallback());

    /// <summary>A broken sequence has up to three bytes.</summary>
    public override int MaxCharCount => 3;

    public override DecoderFallbackBuffer CreateFallbackBuffer() => new Replacement();

    private sealed class Replacement : DecoderFallbackBuffer
    {
        private readonly Encoding legacy = Encodings.Legacy;
        private string text = "";
        private int next;

        public override int Remaining => text.Length - next;

        public override bool Fallback(byte[] bytesUnknown, int index)
        {
            text = legacy.GetString(bytesUnknown);
            next = 0;
            return true;
        }

        public override char GetNextChar() => Remaining > 0 ? text[next++] : '\0';

        public override bool MovePrevious()
        {
            if (next == 0) return false;
            next--;
            return true;
        }
    }
}

/// <summary>The encodings of text files, and the names that users know them by.</summary>
internal static class Encodings
{
    /// <summary>UTF-8 that throws on bytes of another encoding.</summary>
    public static Encoding StrictUtf8 { get; } = new UTF8Encoding(false, true);

    /// <summary>What text that is not Unicode is taken to be.</summary>
    public static Encoding Legacy => CodePage(1252);

    /// <summary>UTF-8 in PowerShell 7, and the system's code page in Windows PowerShell, as for Import-Csv.</summary>
    private static Encoding EditionDefault => Encoding.Default is UTF8Encoding ? StrictUtf8 : Encoding.Default;

    public static void RegisterCodePages()
    {
#if NET
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
#endif
    }

    /// <summary>Takes the names of Import-Csv, the IANA names and code page numbers.</summary>
    public static Encoding FromName(string name)
    {
        try
        {
            RegisterCodePages();
            bool isNumber = int.TryParse(name, NumberStyles.None, CultureInfo.InvariantCulture, out int page);
            return isNumber ? CodePage(page) : FromPowerShellName(name) ?? Encoding.GetEncoding(name);
        }
        catch (Exception exception) when (exception is ArgumentException or NotSupportedException)
        {
            throw new HetTestException(
                ErrorId.InvalidParameter,
                $"-Encoding {Wording.Quote(name)} is not known. " +
                "Use utf8, unicode, or a code page such as windows-1250.",
                exception);
        }
    }

    private static Encoding? FromPowerShellName(string name) => name.ToUpperInvariant() switch
    {
        "UTF8" or "UTF-8" or "UTF8BOM" or "UTF8NOBOM" => StrictUtf8,
        "UTF16" => Encoding.Unicode,
        "BIGENDIANUNICODE" => Encoding.BigEndianUnicode,
        "UTF32" => Encoding.UTF32,
        "BIGENDIANUTF32" => new UTF32Encoding(true, true),
        "DEFAULT" => EditionDefault,
        "ANSI" => CodePage(CultureInfo.CurrentCulture.TextInfo.ANSICodePage),
        "OEM" => CodePage(CultureInfo.CurrentCulture.TextInfo.OEMCodePage),
        _ => null,
    };

    private static Encoding CodePage(int number)
    {
        RegisterCodePages();
        return Encoding.GetEncoding(number);
    }
}
