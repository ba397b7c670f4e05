using System.Text;

namespace HetTest.Core.Tests;

/// <summary>Writes an .xls file of one sheet, whose column A has the header x and the cells that are added.</summary>
internal sealed class XlsBuilder(string format = "General", bool is1904 = false)
{
    private const int SectorLength = 512;
    private const int EndOfChain = -2;
    private const short CustomFormat = 164;
    private const short ChartSheet = 0x0200;

    private readonly List<byte[]> cells = [];

    public XlsBuilder Number(double value) => Add(0x0203, value);

    public XlsBuilder Error(byte code) => Add(0x0205, code, (byte)1);

    public XlsBuilder FormulaError(byte code) => Formula(resultType: 2, code);

    public XlsBuilder EmptyFormula() => Formula(resultType: 3, 0);

    /// <summary>SUM over rows of column A, counted from 1.</summary>
    public XlsBuilder Sum(short first, short last, double result, short flags = 0)
    {
        byte[] tokens = Bytes((byte)0x25, (short)(first - 1), (short)(last - 1), 0, (byte)0x19, (byte)0x10, (short)0);
        return Add(0x0006, result, flags, 0, (short)tokens.Length, tokens);
    }

    public byte[] ToBytes()
    {
        byte[] header = Record(0x0204, new byte[6], Text("x"));
        byte[] dimensions = Record(0x0200, 0, cells.Count + 1, (short)0, (short)1, (short)0);
        byte[] sheet = Bytes(Begin(0x10), dimensions, header, cells.SelectMany(cell => cell).ToArray(), Record(0x0A));
        return InCompoundFile([.. Globals(sheetStart: Globals(0).Length), .. sheet]);
    }

    private static byte[] Bytes(params object[] fields) => [.. fields.SelectMany(BytesOf)];

    private static byte[] BytesOf(object field) => field switch
    {
        byte one => [one],
        short word => BitConverter.GetBytes(word),
        int integer => BitConverter.GetBytes(integer),
        double number => BitConverter.GetBytes(number),
        _ => (byte[])field,
    };

    private static byte[] Record(short type, params object[] fields) =>
        Bytes(type, (short)Bytes(fields).Length, Bytes(fields));

    private static byte[] Begin(short kind) => Record(0x0809, (short)0x0600, kind, new byte[12]);

    private static byte[] Text(string text) => Bytes((short)text.Length, (byte)0, Encoding.Latin1.GetBytes(text));

    private static byte[] Padded(byte[] bytes, int length, byte filler = 0) =>
        [.. bytes, .. Enumerable.Repeat(filler, length - bytes.Length)];

    /// <summary>Sector 0 is the table of sectors, 1 the directory, and 2 to 9 hold the records.</summary>
    private static byte[] InCompoundFile(byte[] records)
    {
        const int StreamLength = 8 * SectorLength;
        byte[] signature = Convert.FromHexString("D0CF11E0A1B11AE1");
        byte[] versionAndSizes = Convert.FromHexString("3E000300FEFF09000600000000000000");
        byte[] places = Bytes(0, 1, 1, 0, StreamLength, EndOfChain, 0, EndOfChain, 0, 0);
        byte[] header = Bytes(signature, new byte[16], versionAndSizes, places);
        byte[] table = Bytes(-3, EndOfChain, 3, 4, 5, 6, 7, 8, 9, EndOfChain);
        byte[] root = Entry("Root Entry", type: 5, child: 1, firstSector: EndOfChain, length: 0);
        byte[] stream = Entry("Workbook", type: 2, child: -1, firstSector: 2, StreamLength);
        return Bytes(
            Padded(header, SectorLength, filler: 0xFF),
            Padded(table, SectorLength, filler: 0xFF),
            Padded([.. root, .. stream], SectorLength),
            Padded(records, StreamLength));
    }

    private static byte[] Entry(string name, byte type, int child, int firstSector, int length)
    {
        byte[] letters = Encoding.Unicode.GetBytes(name + "\0");
        byte[] naming = Bytes(Padded(letters, 64), (short)letters.Length);
        return Bytes(naming, type, (byte)1, -1, -1, child, new byte[36], firstSector, length, 0);
    }

    private XlsBuilder Formula(short resultType, int value) => Add(0x0006, resultType, value, (short)-1, new byte[8]);

    private XlsBuilder Add(short type, params object[] value)
    {
        short row = (short)(cells.Count + 1);
        cells.Add(Record(type, row, (short)0, (short)0, Bytes(value)));
        return this;
    }

    private byte[] Globals(int sheetStart) => Bytes(
        Begin(0x05),
        Record(0x0022, (short)(is1904 ? 1 : 0)),
        Record(0x041E, CustomFormat, Text(format)),
        Record(0x00E0, (short)0, CustomFormat, (short)0, new byte[3], (byte)0xFC, new byte[10]),
        Record(0x0085, 0, ChartSheet, (byte)1, (byte)0, (byte)'C'),
        Record(0x0085, sheetStart, (short)0, (byte)1, (byte)0, (byte)'S'),
        Record(0x0A));
}
