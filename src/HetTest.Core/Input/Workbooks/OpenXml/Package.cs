using System.IO.Compression;
using System.IO.Hashing;
#if !NET
using System.Reflection;
#endif
using System.Xml;

namespace HetTest.Core.Input.Workbooks.OpenXml;

/// <summary>A link from one part of a package to another.</summary>
/// <param name="Kind">The last word of its type, such as "styles".</param>
internal sealed record Relationship(string? Id, string Kind, string Path);

/// <summary>The zip file of an .xlsx: XML parts that refer to each other. Paths have no leading slash.</summary>
internal sealed class Package : IDisposable
{
    private const int BlockLength = 1 << 16;

    private readonly ZipArchive archive;
    private readonly Dictionary<string, ZipArchiveEntry> parts = new(StringComparer.OrdinalIgnoreCase);
    private readonly Dictionary<ZipArchiveEntry, bool> checkedParts = [];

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
        Check(part);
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

    /// <summary>False saves parsing a sheet to its end, where its merged cells are listed.</summary>
    public bool MayMergeCells(string path) => Check(Part(path));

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

    private static uint? ChecksumOf(ZipArchiveEntry part) =>
#if NET
        part.Crc32;
#else
        // .NET Framework has it only in a field.
        part.GetType().GetField("_crc32", BindingFlags.Instance | BindingFlags.NonPublic)?.GetValue(part) as uint?;
#endif

    /// <summary>Streams a part through its checksum before any of it is used, which .NET does not do.</summary>
    /// <returns>Whether it may speak of merged cells, as the same pass finds.</returns>
    private bool Check(ZipArchiveEntry part)
    {
        if (checkedParts.TryGetValue(part, out bool mayMerge)) return mayMerge;
        ReadOnlySpan<byte> word = "mergeCell"u8;
        using Stream content = part.Open();
        Crc32 checksum = new();
        byte[] block = new byte[word.Length + BlockLength];
        long length = 0;
        while (length <= part.Length && content.Read(block, word.Length, BlockLength) is > 0 and var count)
        {
            ReadOnlySpan<byte> bytes = block.AsSpan(word.Length, count);
            checksum.Append(bytes);
            length += count;

            // Zeros show UTF-16. And the word may straddle two blocks.
            mayMerge |= block.AsSpan(0, word.Length + count).IndexOf(word) >= 0 || bytes.IndexOf((byte)0) >= 0;
            Array.Copy(block, count, block, 0, word.Length);
        }
        if (ChecksumOf(part) is { } stored && stored != checksum.GetCurrentHashAsUInt32())
        {
            throw new InvalidDataException($"The checksum shows damage in {Wording.Quote(part.FullName)}.");
        }
        return checkedParts[part] = mayMerge;
    }

    private ZipArchiveEntry Part(string path) =>
        parts.TryGetValue(path, out ZipArchiveEntry? part)
            ? part
            : throw new InvalidDataException($"It has no part {Wording.Quote(path)}.");
}
