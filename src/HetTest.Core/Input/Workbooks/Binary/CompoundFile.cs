using System.Buffers.Binary;
using System.Text;

namespace HetTest.Core.Input.Workbooks.Binary;

/// <summary>The container of an .xls file ([MS-CFB]): named streams, each a chain of sectors.</summary>
internal sealed class CompoundFile
{
    // Places in the header.
    private const int SectorShiftAt = 30;
    private const int DirectoryAt = 48;
    private const int MiniTableAt = 60;
    private const int MoreTableSectorsAt = 68;
    private const int TableSectorsAt = 76;
    private const int HeaderLength = 512;

    // Places in an entry of the directory.
    private const int NameLengthAt = 64;
    private const int FirstSectorAt = 116;
    private const int SizeAt = 120;
    private const int EntryLength = 128;

    private const int MiniSectorLength = 64;
    private const int LongestMiniStream = 4095;

    private readonly Stream stream;
    private readonly byte[] header;
    private readonly int sectorLength;

    /// <summary>For each sector, the next of its chain; negative at the end.</summary>
    private readonly int[] nextSectors;

    public CompoundFile(Stream stream)
    {
        this.stream = stream;
        header = ReadBlocks(stream, [0], HeaderLength);
        sectorLength = 1 << header[SectorShiftAt];
        nextSectors = Integers(ReadSectors(TableSectors()));
    }

    /// <summary>Null if there is no stream of that name.</summary>
    public byte[]? Read(string streamName)
    {
        byte[] directory = ReadChain(IntegerAt(header, DirectoryAt));
        for (int entry = 0; entry < directory.Length; entry += EntryLength)
        {
            string name = Encoding.Unicode.GetString(directory, entry, directory[entry + NameLengthAt]).TrimEnd('\0');
            if (!name.Equals(streamName, StringComparison.OrdinalIgnoreCase)) continue;

            int first = IntegerAt(directory, entry + FirstSectorAt);
            bool isMini = IntegerAt(directory, entry + SizeAt) <= LongestMiniStream;
            return isMini ? ReadMiniChain(first, IntegerAt(directory, FirstSectorAt)) : ReadChain(first);
        }
        return null;
    }

    private static int IntegerAt(byte[] bytes, int at) => BinaryPrimitives.ReadInt32LittleEndian(bytes.AsSpan(at));

    private static int[] Integers(byte[] bytes) =>
        [.. Enumerable.Range(0, bytes.Length / sizeof(int)).Select(i => IntegerAt(bytes, i * sizeof(int)))];

    /// <summary>What lies beyond the end of the source stays zero.</summary>
    private static byte[] ReadBlocks(Stream source, List<long> starts, int length)
    {
        byte[] bytes = new byte[checked(starts.Count * length)];
        for (int block = 0; block < starts.Count; block++)
        {
            source.Position = starts[block];
            if (source.Read(bytes, block * length, length) < length) break;
        }
        return bytes;
    }

    private static IEnumerable<int> Chain(int first, int[] next)
    {
        HashSet<int> seen = [];
        for (int sector = first; sector >= 0 && sector < next.Length && seen.Add(sector); sector = next[sector])
        {
            yield return sector;
        }
    }

    /// <summary>The header takes the place of a sector.</summary>
    private byte[] ReadSectors(IEnumerable<int> sectors)
    {
        long end = stream.Length;
        IEnumerable<long> starts = sectors.Select(sector => (sector + 1L) * sectorLength);
        return ReadBlocks(stream, [.. starts.Where(start => start > 0 && start < end)], sectorLength);
    }

    private byte[] ReadChain(int first) => ReadSectors(Chain(first, nextSectors));

    /// <summary>Short streams share one chain, which a table of its own divides into smaller sectors.</summary>
    private byte[] ReadMiniChain(int first, int sharedChain)
    {
        using MemoryStream shared = new(ReadChain(sharedChain));
        int[] next = Integers(ReadChain(IntegerAt(header, MiniTableAt)));
        List<long> starts = [.. Chain(first, next).Select(sector => (long)sector * MiniSectorLength)];
        return ReadBlocks(shared, starts, MiniSectorLength);
    }

    /// <summary>The header lists the first; further lists each end in the sector of the next list.</summary>
    private IEnumerable<int> TableSectors()
    {
        List<int> sectors = [.. Integers(header).Skip(TableSectorsAt / sizeof(int))];
        HashSet<int> seen = [];
        int list = IntegerAt(header, MoreTableSectorsAt);
        while (list > 0 && seen.Add(list))
        {
            int[] entries = Integers(ReadSectors([list]));
            sectors.AddRange(entries.Take(entries.Length - 1));
            list = entries[^1];
        }
        return sectors.Distinct();
    }
}
