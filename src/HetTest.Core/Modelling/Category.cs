namespace HetTest.Core.Modelling;

/// <summary>A categorical variable within one group.</summary>
/// <param name="Levels">The levels that occur, in ordinal order.</param>
/// <param name="Codes">Each row's index among the levels.</param>
internal sealed record Category(string Name, string[] Levels, int[] Codes)
{
    public string LevelOf(int row) => Levels[Codes[row]];
}
