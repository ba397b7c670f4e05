using System.Globalization;
using System.Runtime.CompilerServices;
using HetTest.Core.Numerics;

namespace HetTest.Core.Input.Workbooks;

/// <summary>A cell's place, counted from 0. It prints as Excel shows it: row 6 of column 1 is B7.</summary>
internal readonly record struct CellAddress(int Row, int Column)
{
    private const int Letters = 26;
    private const int MostColumns = 16_384;

    public static CellAddress Parse(string address)
    {
        string digits = string.Concat(address.Where(char.IsDigit));
        return new(int.Parse(digits, CultureInfo.InvariantCulture) - 1, ColumnOf(address));
    }

    [MethodImpl(Simd.Hot)]
    public static int ColumnOf(string address)
    {
        int number = 0;
        foreach (char c in address)
        {
            if (c == '$') continue;
            if (!char.IsLetter(c) || number > MostColumns) break;
            number = number * Letters + char.ToUpperInvariant(c) - 'A' + 1;
        }
        if (number is > 0 and <= MostColumns) return number - 1;
        throw new InvalidDataException($"{Wording.Quote(address)} is not the address of a cell.");
    }

    public override string ToString()
    {
        string letters = "";
        for (int rest = Column; rest >= 0; rest = rest / Letters - 1) letters = (char)('A' + rest % Letters) + letters;
        return letters + (Row + 1).ToString(CultureInfo.InvariantCulture);
    }
}
