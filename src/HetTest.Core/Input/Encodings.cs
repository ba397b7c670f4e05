using System.Globalization;
using System.Text;

namespace HetTest.Core.Input;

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
