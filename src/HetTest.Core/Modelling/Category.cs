namespace HetTest.Core.Modelling;

/// <summary>A categorical variable within one group.</summary>
/// <param name="Levels">The baseline, and then the other levels that occur, in ordinal order.</param>
/// <param name="Codes">Each row's index among the levels.</param>
internal sealed record Category(string Name, string[] Levels, int[] Codes)
{
    /// <summary>The levels of a condition, whose values 0 and 1 are its codes.</summary>
    public static readonly string[] ConditionLevels = ["FALSE", "TRUE"];

    public string LevelOf(int row) => Levels[Codes[row]];

    /// <summary>The number of rows in each level.</summary>
    public int[] Counts()
    {
        int[] counts = new int[Levels.Length];
        foreach (int code in Codes) counts[code]++;
        return counts;
    }
}
