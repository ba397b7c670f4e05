using System.Globalization;
using System.Text;

namespace HetTest.Core.Input;

/// <summary>Finds a text file's encoding, from its bytes or from the user's name for it.</summary>
internal static class Encodings
{
    /// <summary>UTF-8 that throws on bytes of another encoding.</summary>
    public static Encoding StrictUtf8 { get; } = new UTF8Encoding(false, true);

    /// <summary>What text that is not Unicode is taken to be.</summary>
    public static Encoding Legacy => CodePage(1252);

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
            return name.ToUpperInvariant() switch
            {
                "UTF8" or "UTF-8" or "UTF8BOM" or "UTF8NOBOM" => StrictUtf8,
                "UTF16" => Encoding.Unicode,
                "BIGENDIANUNICODE" => Encoding.BigEndianUnicode,
                "UTF32" => Encoding.UTF32,
                "BIGENDIANUTF32" => new UTF32Encoding(true, true),
                "ANSI" or "DEFAULT" => CodePage(CultureInfo.CurrentCulture.TextInfo.ANSICodePage),
                "OEM" => CodePage(CultureInfo.CurrentCulture.TextInfo.OEMCodePage),
                _ => int.TryParse(name, NumberStyles.None, CultureInfo.InvariantCulture, out int page) ? CodePage(page) : Encoding.GetEncoding(name),
            };
        }
        catch (Exception exception) when (exception is ArgumentException or NotSupportedException)
        {
            throw new HetTestException(ErrorId.InvalidParameter, $"-Encoding {Wording.Quote(name)} is not known. Use utf8, unicode, or a code page such as windows-1250.", exception);
        }
    }

    /// <summary>UTF-16 if the zero bytes say so, and otherwise UTF-8. A byte order mark is left to the reader, and overrules this.</summary>
    public static Encoding Detect(Stream stream)
    {
        byte[] start = new byte[4096];
        stream.Position = 0;
        int length = stream.Read(start, 0, start.Length);
        int[] zeros = new int[2];
        for (int i = 0; i < length; i++) zeros[i % 2] += start[i] == 0 ? 1 : 0;
        if (Math.Max(zeros[0], zeros[1]) <= length / 16) return StrictUtf8;
        return zeros[1] >= zeros[0] ? Encoding.Unicode : Encoding.BigEndianUnicode;
    }

    private static Encoding CodePage(int number)
    {
        RegisterCodePages();
        return Encoding.GetEncoding(number);
    }
}
