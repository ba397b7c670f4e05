using System.Globalization;
using System.Text;
using HetTest.Core.Input;
using Newtonsoft.Json;
using Newtonsoft.Json.Linq;

namespace HetTest.Core.Analyses.SavedFits;

/// <summary>
/// The file of saved fits, which docs/saved-fits.md describes. Every later release must read what this one writes:
/// a member may be added, but one that changes its name or its meaning needs a new version.
/// </summary>
internal static class FitFile
{
    private const string FormatName = "HetTest.RegressionFit";
    private const int Version = 2;

    public static string Write(IEnumerable<FitOutcome> fits)
    {
        List<FitOutcome> all = [.. fits];
        int version = all.Select(FitJson.VersionFor).DefaultIfEmpty(1).Max();
        JObject root = new()
        {
            ["format"] = FormatName,
            ["version"] = version,
            ["fits"] = new JArray(all.Select(fit => FitJson.Write(fit, version))),
        };
        using StringWriter text = new(CultureInfo.InvariantCulture) { NewLine = "\n" };
        using JsonTextWriter writer = new(text) { Formatting = Formatting.Indented };
        root.WriteTo(writer);
        text.WriteLine();
        return text.ToString();
    }

    public static FitOutcome[] Read(string path)
    {
        DataFile file = new(path);
        return file.Read(stream => Read(stream, file.Name));
    }

    /// <param name="name">The file as messages show it.</param>
    public static FitOutcome[] Read(Stream stream, string name)
    {
        try
        {
            JsonPart root = Parse(stream, name);
            int version = root["version"].Integer(least: 1);
            if (version > Version) throw TooNew(name, version);
            FitOutcome[] fits = root["fits"].Items(fit => FitJson.Read(fit, version));
            return fits.Length > 0 ? fits : throw root["fits"].Fault("is empty");
        }
        catch (JsonReaderException exception)
        {
            string cause = $"it is cut short, has a name twice or is not valid JSON, at line {exception.LineNumber}";
            throw Damaged(name, cause, exception);
        }
        catch (DecoderFallbackException exception)
        {
            throw new HetTestException(
                ErrorId.InvalidFit,
                $"{name} is not UTF-8 text. Give a file as Export-RegressionFit wrote it.",
                exception);
        }
        catch (InvalidDataException exception)
        {
            throw Damaged(name, exception.Message, exception);
        }
    }

    /// <summary>Builds only plain values: no type is ever named by the file.</summary>
    private static JsonPart Parse(Stream stream, string name)
    {
        using StreamReader text = new(stream, new UTF8Encoding(false, throwOnInvalidBytes: true));
        while (text.Peek() is ' ' or '\t' or '\r' or '\n') text.Read();
        if (text.Peek() < 0) throw new InvalidDataException("it is empty");
        if (text.Peek() != '{') throw NotAFit(name);

        using JsonTextReader reader = new(text) { DateParseHandling = DateParseHandling.None };
        JsonLoadSettings settings = new() { DuplicatePropertyNameHandling = DuplicatePropertyNameHandling.Error };
        JObject root = JObject.Load(reader, settings);
        if (reader.Read()) throw new InvalidDataException($"more follows its end, at line {reader.LineNumber}");
        return root["format"] is JValue { Value: FormatName } ? new(root) : throw NotAFit(name);
    }

    private static HetTestException NotAFit(string name) => new(
        ErrorId.InvalidFit, $"{name} is not a file of saved fits. Give a file that Export-RegressionFit wrote.");

    private static HetTestException TooNew(string name, int version) => new(
        ErrorId.UnsupportedVersion,
        $"{name} has version {version} of the format, and this release of HetTest reads up to version {Version}. " +
        "Update HetTest, or fit the model again with this release.");

    private static HetTestException Damaged(string name, string cause, Exception inner) => new(
        ErrorId.InvalidFit, $"{name} is damaged: {cause}. Restore it from a copy, or fit and export again.", inner);
}
