using HetTest.Core.Input.Cells;
using static HetTest.Core.Tests.XlsxBuilder;

namespace HetTest.Core.Tests;

/// <summary>The values of a workbook's cells.</summary>
public class CellValuesTests
{
    private const string Uses1904 = "<workbookPr date1904='true'/>";
    private const string LeftToExcel = "<calcPr fullCalcOnLoad='1'/>";

    [Theory]
    [InlineData("h:mm", 0.25, "06:00:00", "06:00:00")]
    [InlineData("h:mm", -0.25, "-06:00:00", "-06:00:00")]
    [InlineData("h:mm", 0, "00:00:00", "00:00:00")]
    [InlineData("h:mm AM/PM", 1.25, "1.06:00:00", "1.06:00:00")]
    [InlineData("hh:mm:ss", -1.25, "-1.06:00:00", "-1.06:00:00")]
    [InlineData("mm:ss.0", 0.000017361111, "00:00:01.5000000", "00:00:01.5000000")]
    [InlineData("hh:mm:ss\\.000", 0.000017361111, "00:00:01.5000000", "00:00:01.5000000")]
    [InlineData("[$-F400]h:mm:ss\\ AM/PM", 0.333333333333333, "08:00:00", "08:00:00")]
    [InlineData("d \"days\" h:mm", 2.5, "2.12:00:00", "2.12:00:00")]
    [InlineData("[h]:mm;[Red]-[h]:mm", -2.5, "-2.12:00:00", "-2.12:00:00")]
    [InlineData("[mm]:ss", 2000, "2000.00:00:00", "2000.00:00:00")]
    [InlineData("h:mm", 46082.5, "2026-03-01 12:00:00", "2030-03-02 12:00:00")]
    [InlineData("yyyy-mm-dd", 46082, "2026-03-01", "2030-03-02")]
    [InlineData("[$-407]mmmm", 46082, "2026-03-01", "2030-03-02")]
    [InlineData("DD.MM.YY", 1, "1900-01-01", "1904-01-02")]
    [InlineData("d/m/yyyy", 59, "1900-02-28", "1904-02-29")]
    [InlineData("d/m/yyyy", 61, "1900-03-01", "1904-03-02")]
    [InlineData("d/m/yyyy h:mm", -365.25, "1898-12-29 18:00:00", "1902-12-31 18:00:00")]
    [InlineData("d/m/yyyy h:mm", 0.5, "12:00:00", "1904-01-01 12:00:00")]
    [InlineData("yyyy-mm-dd", 20260301, "20260301", "20260301")]
    [InlineData("0.0 \"days\"", 2.5, "2.5", "2.5")]
    [InlineData("[Red]0\\h;[Magenta]0_m", 2.5, "2.5", "2.5")]
    [InlineData("General\" m\"", 2.5, "2.5", "2.5")]
    [InlineData("0.00E+00", 2.5, "2.5", "2.5")]
    public void A_number_means_what_its_format_shows(string format, double stored, string in1900, string in1904)
    {
        string cell = FormattableString.Invariant($"<c s='1'><v>{stored}</v></c>");
        Assert.Equal(in1900, OnlyCell(new(Rows("x", cell)) { Format = format }));
        Assert.Equal(in1904, OnlyCell(new(Rows("x", cell)) { Format = format, Settings = Uses1904 }));
        Assert.Equal([in1900], Read(new XlsBuilder(format).Number(stored).ToBytes()).Lines);
        Assert.Equal([in1904], Read(new XlsBuilder(format, is1904: true).Number(stored).ToBytes()).Lines);
    }

    [Theory]
    [InlineData(2, "46082", "46082")]
    [InlineData(14, "46082", "2026-03-01")]
    [InlineData(31, "46082", "2026-03-01")]
    [InlineData(56, "46082", "2026-03-01")]
    [InlineData(56, "0.5", "12:00:00")]
    [InlineData(46, "1.5", "1.12:00:00")]
    [InlineData(81, "46082", "2026-03-01")]
    public void Built_in_formats_are_known_in_every_locale(int id, string stored, string expected) =>
        Assert.Equal(expected, OnlyCell(new(Rows("x", $"<c s='1'><v>{stored}</v></c>")) { Format = id }));

    [Theory]
    [InlineData("<workbookPr date1904='1'/>", "1904-01-11")]
    [InlineData("<workbookPr date1904='false'/>", "1900-01-10")]
    [InlineData(Uses1904 + "<extLst><ext><workbookPr xmlns='urn:later'/></ext></extLst>", "1904-01-11")]
    public void The_date_system_is_a_boolean_of_the_workbook(string settings, string expected) =>
        Assert.Equal(expected, OnlyCell(new(Rows("x", "<c s='1'><v>10</v></c>")) { Format = 14, Settings = settings }));

    [Theory]
    [InlineData("2026-03-01", 0, "2026-03-01")]
    [InlineData("2026-03-01T06:29:59.99999999999872575", 22, "2026-03-01 06:30:00")]
    [InlineData("2026-03-01T06:30:00Z", 22, "2026-03-01 06:30:00")]
    [InlineData("1850-07-04T06:30:00", 22, "1850-07-04 06:30:00")]
    [InlineData("1900-02-28", 14, "1900-02-28")]
    [InlineData("06:30:00.000", 21, "06:30:00")]
    [InlineData("T06:30:00", 0, "06:30:00")]
    [InlineData("1899-12-31T06:30:00", 21, "06:30:00")]
    [InlineData("1900-01-01T06:00:00", 46, "1.06:00:00")]
    [InlineData("-PT30H", 46, "-1.06:00:00")]
    [InlineData("Pending", 14, "Pending")]
    public void Strict_workbooks_spell_out_their_dates(string stored, int format, string expected)
    {
        XlsxBuilder workbook = new(Rows("x", $"<c t='d' s='1'><v>{stored}</v></c>"))
        {
            Namespace = "http://purl.oclc.org/ooxml/spreadsheetml/main",
            Format = format,
        };
        Assert.Equal(expected, OnlyCell(workbook));
    }

    [Theory]
    [InlineData("<c t='e'><f>NA()</f><v>#N/A</v></c>", "#N/A")]
    [InlineData("<c t='b'><v>1</v></c>", "True")]
    [InlineData("<c t='b'><v>false</v></c>", "False")]
    [InlineData("<c t='n'><v> 1.5E-3 </v></c>", "0.0015")]
    [InlineData("<c t='str'><f>A1</f><v>a_x0009_b</v></c>", "a\tb")]
    [InlineData("<c t='s'><v>1</v></c>", "東京")]
    [InlineData("<c t='s'><v>2</v></c>", "a b")]
    [InlineData("<c t='inlineStr'><is><t>a_x000D_<![CDATA[<]]>_x005F_x000D_</t></is></c>", "a\r<_x000D_")]
    public void Cells_give_what_they_show(string cell, string expected)
    {
        const string Shared = """
            <si><t/></si>
            <si><t>東京</t><rPh sb="0" eb="2"><t>トウキョウ</t></rPh><phoneticPr fontId="1"/></si>
            <si><r><rPr><b/></rPr><t>a</t></r><r><t xml:space="preserve"> </t></r><r/><r><t>b</t></r></si>
            """;
        Assert.Equal(expected, OnlyCell(new(Rows("x", cell)) { SharedStrings = Shared }));
    }

    [Fact]
    public void Errors_in_an_xls_file_are_their_text()
    {
        XlsBuilder workbook = new XlsBuilder().Number(1).Error(0x2A).FormulaError(0x07).Number(2);
        Assert.Equal(["1", "#N/A", "#DIV/0!", "2"], Read(workbook.ToBytes()).Lines);
    }

    [Fact]
    public void An_xls_sheet_whose_formulas_are_all_empty_was_never_computed()
    {
        byte[] uncomputed = new XlsBuilder().Number(1).EmptyFormula().ToBytes();
        byte[] computed = new XlsBuilder().FormulaError(0x07).EmptyFormula().ToBytes();
        Assert.Contains("A3", Assert.Single(Read(uncomputed).Log.DataWarnings).Text);
        Assert.Empty(Read(computed).Log.DataWarnings);
    }

    [Theory]
    [InlineData("<c><f>A3*2</f></c>", "")]
    [InlineData("<c><f>A3*2</f><v/></c>", "")]
    [InlineData("<c t='str'><f>A3*2</f></c>", "")]
    [InlineData("<c><f>A3*2</f><v>0</v></c>", LeftToExcel)]
    [InlineData("<c><f>A3*2</f><v>0.0</v></c>", LeftToExcel)]
    [InlineData("<c><f>A3*2</f><v>0.0</v></c>", "")]
    public void A_formula_without_a_result_is_missing_and_raises_a_doubt(string formula, string settings)
    {
        XlsxBuilder workbook = new(Rows("x|y", "1|2", $"2|{formula}", $"3|{formula}")) { Settings = settings };
        SheetRecorder sheet = new SheetRecorder("x", "Y").Read(workbook);
        Assert.Equal(["1|2", "2|", "3|"], sheet.Lines);
        Assert.Matches("2 formulas in 'y'.* B3,", Assert.Single(sheet.Log.DataWarnings).Text);
        Assert.Empty(new SheetRecorder("x").Read(workbook).Log.Warnings);
    }

    [Theory]
    [InlineData("<c><f>0</f><v>0</v></c>", "5", "", "1|0")]
    [InlineData("<c><f>0</f><v>0</v></c>", "<c><f>5</f><v>5</v></c>", LeftToExcel, "1|0")]
    [InlineData("<c t='str'><f>T(1)</f><v/></c>", "5", "", "1|")]
    [InlineData("<c><f>0</f><v>0.0</v></c>", "<c><f>5</f><v>5.0</v></c>", "", "1|0")]
    public void A_formula_may_give_zero_or_empty_text(string formula, string below, string settings, string expected)
    {
        XlsxBuilder workbook = new(Rows("x|y", $"1|{formula}", $"2|{below}")) { Settings = settings };
        SheetRecorder sheet = Read(workbook.ToBytes());
        Assert.Equal([expected, "2|5"], sheet.Lines);
        Assert.Empty(sheet.Log.Warnings);
    }

    private static SheetRecorder Read(byte[] workbook) => new SheetRecorder().Read(workbook);

    private static string OnlyCell(XlsxBuilder workbook) =>
        CellReader.Label(Assert.Single(new SheetRecorder("x").Read(workbook).Rows)[0]);
}
