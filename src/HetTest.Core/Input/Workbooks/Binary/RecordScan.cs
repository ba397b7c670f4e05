using System.Buffers.Binary;

namespace HetTest.Core.Input.Workbooks.Binary;

/// <param name="Value">Null where ExcelDataReader's is right.</param>
internal readonly record struct HiddenCell(object? Value, CellFormula? Formula);

/// <summary>
/// Takes from the records of an .xls file ([MS-XLS]) what ExcelDataReader does not pass on: the date system, and the
/// cells that hold errors or formulas. An encrypted file yields neither.
/// </summary>
internal sealed class RecordScan
{
    private const int RecordHeaderLength = 4;

    // Places in the record of a sheet, and in that of a cell.
    private const int SheetKindAt = 5;
    private const int ValueAt = 6;
    private const int FlagsAt = 14;
    private const int TokensAt = 22;

    private const byte AsksToBeComputed = 0x03;
    private const byte IntegerToken = 0x1E;

    // A formula's result is a number, unless it ends in two bytes of 0xFF. Then its first byte tells its kind.
    private const byte ErrorResult = 2;
    private const byte EmptyTextResult = 3;

    private readonly byte[] records;
    private readonly List<int> sheetStarts = [];

    public RecordScan(Stream stream)
    {
        CompoundFile file = new(stream);
        records = file.Read("Workbook") ?? file.Read("Book") ?? [];
        foreach (Record record in RecordsFrom(0).TakeWhile(record => record.Type != RecordType.Encryption))
        {
            if (record.Type == RecordType.DateSystem && records[record.At] == 1) Dates = DateSystem.From1904;
            if (record.Type == RecordType.Sheet && IsWorksheet(record))
            {
                sheetStarts.Add(BinaryPrimitives.ReadInt32LittleEndian(records.AsSpan(record.At)));
            }
        }
    }

    private enum RecordType
    {
        Formula = 0x0006,
        End = 0x000A,
        DateSystem = 0x0022,
        Encryption = 0x002F,
        Sheet = 0x0085,
        BooleanOrError = 0x0205,
        Begin = 0x0809,
    }

    public DateSystem Dates { get; } = DateSystem.From1900;

    /// <param name="sheet">Its place among the worksheets, without charts and macros.</param>
    public Dictionary<CellAddress, HiddenCell> HiddenCellsOf(int sheet)
    {
        Dictionary<CellAddress, HiddenCell> cells = [];
        if (sheet >= sheetStarts.Count) return cells;
        List<Record> ofSheet = [.. RecordsFrom(sheetStarts[sheet]).Where(MayHide)];
        bool isUncomputed = ofSheet.Where(record => record.Type == RecordType.Formula).All(GivesPlaceholder);
        foreach (Record record in ofSheet)
        {
            object? value = ErrorCodeOf(record) is { } code ? ErrorText(code) : null;
            CellFormula? formula = record.Type == RecordType.Formula ? FormulaOf(record) : null;
            cells[AddressOf(record)] = new(isUncomputed && formula is not null ? SheetRow.Uncomputed : value, formula);
        }
        return cells;
    }

    private static bool MayHide(Record record) => record.Type is RecordType.Formula or RecordType.BooleanOrError;

    private static string ErrorText(byte code) => code switch
    {
        0x00 => "#NULL!",
        0x07 => "#DIV/0!",
        0x0F => "#VALUE!",
        0x17 => "#REF!",
        0x1D => "#NAME?",
        0x24 => "#NUM!",
        _ => "#N/A",
    };

    private bool IsWorksheet(Record sheet) => records[sheet.At + SheetKindAt] == 0;

    private CellAddress AddressOf(Record cell) => new(Row: WordAt(cell.At), Column: WordAt(cell.At + 2));

    private byte? ErrorCodeOf(Record record) => record.Type switch
    {
        RecordType.BooleanOrError when records.AsSpan(record.At + ValueAt, 2) is [var code, 1] => code,
        RecordType.Formula when ResultOf(record) is [ErrorResult, _, var code, .., 0xFF, 0xFF] => code,
        _ => null,
    };

    /// <summary>A library that computes nothing stores empty text, or zero with a request to compute it.</summary>
    private bool GivesPlaceholder(Record formula) =>
        ResultOf(formula) is [EmptyTextResult, .., 0xFF, 0xFF]
        || (ResultOf(formula) is [0, 0, 0, 0, 0, 0, 0, 0] && (records[formula.At + FlagsAt] & AsksToBeComputed) != 0);

    /// <summary>Knows a formula that starts with a range, as SUM(B2:B9) and SUBTOTAL(9, B2:B9) do.</summary>
    private CellFormula FormulaOf(Record formula)
    {
        int at = formula.At + TokensAt;
        int end = at + WordAt(at - 2);
        if (at < end && records[at] == IntegerToken) at += 3;
        if (at + 9 > end || records[at] is not (0x25 or 0x45 or 0x65)) return CellFormula.Elsewhere;

        // The two rows, and then the two columns, whose top bits tell if they are relative.
        CellAddress Corner(int rowAt) => new(WordAt(rowAt), Column: records[rowAt + 4]);
        string shape = Convert.ToBase64String(records, at + 9, end - at - 9);
        return CellFormula.Of(shape, [new(Corner(at + 1), Corner(at + 3))], AddressOf(formula).Column);
    }

    private ReadOnlySpan<byte> ResultOf(Record formula) => records.AsSpan(formula.At + ValueAt, sizeof(double));

    private int WordAt(int at) => records[at] | (records[at + 1] << 8);

    /// <summary>Up to the end of the workbook's own records or a sheet's, without those of embedded charts.</summary>
    private IEnumerable<Record> RecordsFrom(int start)
    {
        int depth = 0;
        for (int at = start; at + RecordHeaderLength <= records.Length; at += RecordHeaderLength + WordAt(at + 2))
        {
            var type = (RecordType)WordAt(at);
            if (type == RecordType.Begin) depth++;
            if (type == RecordType.End) depth--;
            if (depth <= 0) yield break;
            if (depth == 1) yield return new(type, at + RecordHeaderLength);
        }
    }

    /// <param name="At">Where its content starts.</param>
    private readonly record struct Record(RecordType Type, int At);
}
