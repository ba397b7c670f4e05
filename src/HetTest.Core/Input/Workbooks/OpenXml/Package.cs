using System.IO.Compression;
using System.Xml;

namespace HetTest.Core.Input.Workbooks.OpenXml;

/// <summary>A link from one part of a package to another.</summary>
/// <param name="Kind">The last word of its type, such as "styles".</param>
internal sealed record Relationship(string? Id, string Kind, string Path);

/// <summary>The zip file of an .xlsx: XML parts that refer to each other. Paths have no leading slash.</summary>
internal sealed class Package : IDisposable
{
    private const int SearchBlockLength = 1 << 15;

    private readonly ZipArchive archive;
    private readonly Dictionary<string, ZipArchiveEntry> parts = new(StringComparer.OrdinalIgnoreCase);

    /// <param name="name">The file as messages show it.</param>
    public Package(Stream stream, string name)
    {
        archive = new(stream, ZipArchiveMode.Read, leaveOpen: true);
        if (archive.Entries.Sum(entry => (double)entry.Length) > Limits.UnpackedWorkbookBytes)
        {
            string limit = Wording.Count(Limits.UnpackedWorkbookBytes / 1_000_000);
            throw new HetTestException(
                ErrorId.LimitExceeded, $"{name} unpacks to more than the limit of {limit} MB. Save the sheet as CSV.");
        }
        foreach (ZipArchiveEntry entry in archive.Entries) parts[Resolve("", entry.FullName)] = entry;
    }

    public bool Has(string path) => parts.ContainsKey(path);

    public XmlReader OpenXml(string path)
    {
        ZipArchiveEntry part = Part(path);
        XmlReaderSettings settings = new()
        {
            CloseInput = true,
            CheckCharacters = false,
            DtdProcessing = DtdProcessing.Prohibit,

            // The limit on the unpacked size goes by what the zip file declares, which may be false.
            MaxCharactersInDocument = part.Length + 1,
        };
        return XmlReader.Create(part.Open(), settings);
    }

    /// <summary>Whether the word occurs anywhere in a part. This is many times quicker than parsing it.</summary>
    public bool Mentions(string path, string word)
    {
        ZipArchiveEntry part = Part(path);
        using StreamReader text = new(part.Open());
        char[] block = new char[word.Length + SearchBlockLength];
        for (long done = 0; done < part.Length; done += SearchBlockLength)
        {
            int count = text.ReadBlock(block, word.Length, SearchBlockLength);
            if (block.AsSpan(0, word.Length + count).IndexOf(word.AsSpan()) >= 0) return true;

            // The word may straddle two blocks.
            Array.Copy(block, count, block, 0, word.Length);
        }
        return false;
    }

    /// <param name="path">Empty for the package itself.</param>
    public List<Relationship> RelationshipsOf(string path)
    {
        string folder = path.Substring(0, path.LastIndexOf('/') + 1);
        string listPath = $"{folder}_rels/{path.Substring(folder.Length)}.rels";
        if (!Has(listPath)) return [];

        List<Relationship> relationships = [];
        using XmlReader xml = OpenXml(listPath);
        while (xml.MoveToNext("Relationship"))
        {
            string kind = (xml.GetAttribute("Type") ?? "").Split('/')[^1];
            relationships.Add(new(xml.GetAttribute("Id"), kind, Resolve(folder, xml.GetAttribute("Target") ?? "")));
        }
        return relationships;
    }

    public void Dispose() => archive.Dispose();

    private static string Resolve(string folder, string target)
    {
        string path = Uri.UnescapeDataString(target).Replace('\\', '/');
        if (!path.StartsWith('/')) path = folder + path;

        Stack<string> steps = [];
        foreach (string step in path.Split('/'))
        {
            if (step == ".." && steps.Count > 0) steps.Pop();
            else if (step is not ("" or "." or "..")) steps.Push(step);
        }
        return string.Join("/", steps.Reverse());
    }

    private ZipArchiveEntry Part(string path) =>
        parts.TryGetValue(path, out ZipArchiveEntry? part)
            ? part
            : throw new InvalidDataException($"It has no part {Wording.Quote(path)}.");
}
