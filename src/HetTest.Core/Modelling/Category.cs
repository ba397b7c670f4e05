using HetTest.Core.Input.Cells;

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

/// <summary>Checks levels that the user names, or that new rows hold, against those of the data.</summary>
internal static class LevelNames
{
    /// <summary>As the data spells it. Letter case does not matter, unless it alone tells two levels apart.</summary>
    public static string Find(string typed, InputColumn column, string subject)
    {
        string level = CellReader.Normalize(typed.Trim());
        if (column.Labels.Contains(level)) return level;
        List<string> alike = [.. column.Labels.Where(label => label.Equals(level, StringComparison.OrdinalIgnoreCase))];
        return alike.Count == 1 ? alike[0] : throw Unknown(typed, column, subject);
    }

    /// <param name="subject">What names the level.</param>
    public static HetTestException Unknown(string level, InputColumn column, string subject) => new(
        ErrorId.UnknownLevel,
        $"{subject} names {Wording.Quote(level)}, which is no level of column {Wording.Quote(column.Name)}." +
        $"{Wording.Suggestion(level, column.Labels)} The levels are {Wording.List(column.Labels)}.");

    public static HetTestException Unseen(string place, string level, IReadOnlyList<string> levels) => new(
        ErrorId.UnknownLevel,
        $"The fit has not seen the level {Wording.Quote(level)} in {place}.{Wording.Suggestion(level, levels)} " +
        $"Its levels are {Wording.List(levels)}. Correct the cell, or fit the model to rows that have this level.");
}
