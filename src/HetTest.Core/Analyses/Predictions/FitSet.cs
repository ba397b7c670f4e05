using HetTest.Core.Modelling;
using HetTest.Core.Numerics;

namespace HetTest.Core.Analyses.Predictions;

/// <summary>The fits of one call: a single one, or one for each group.</summary>
internal sealed class FitSet
{
    private const int MostGroupsNamed = 10;
    private const int MostGroupsCompared = 500;

    private readonly Dictionary<string, int> places = [];
    private readonly List<string> groups = [];
    private readonly HashSet<string> knownLevels = [];
    private readonly string groupList;

    public FitSet(IReadOnlyList<FitOutcome> fits, PredictionOptions options)
    {
        GroupColumns = fits[0].Model.Specification.Stored.GroupColumns;
        foreach (FitOutcome fit in fits) Add(fit);
        groupList = Wording.List(groups, MostGroupsNamed);
        HalfWidths halfWidths = new(options.ConfidenceLevel);
        Predictors = [.. fits.Select(fit => new FitPredictor(fit, options, halfWidths))];

        // Among groups, what one fit cannot do is an error for its own rows only.
        if (Predictors is [var only]) only.Prepare();
    }

    public IReadOnlyList<string> GroupColumns { get; }

    public IReadOnlyList<FitPredictor> Predictors { get; }

    /// <summary>What the user should know before the first result.</summary>
    public IEnumerable<Notice> Warnings(PredictionOptions options)
    {
        if (options.UsesOriginalScale && !Predictors.Any(predictor => predictor.ChangesScale))
        {
            yield return new IgnoredParameter("OriginalScale", "the response is not transformed");
        }
        foreach (Notice warning in Predictors.SelectMany(predictor => predictor.Warnings).Distinct())
        {
            List<FitPredictor> warned = [.. Predictors.Where(predictor => predictor.Warnings.Contains(warning))];
            string names = Wording.List(warned.Select(predictor => predictor.Group).OfType<string>(), MostGroupsNamed);
            string subject = warned.Count == 1 ? "Group" : "Groups";
            yield return GroupColumns.Count == 0 ? warning : new Notice($"{subject} {names}: {warning.Text}");
        }
    }

    public IEnumerable<string> KnownLevels => knownLevels;

    /// <summary>The place among <see cref="Predictors"/> of a group's fit.</summary>
    public int Find(string[] levels, int row)
    {
        if (places.TryGetValue(Key(levels), out int place)) return place;
        string group = string.Join(", ", levels);
        string suggestion = groups.Count <= MostGroupsCompared ? Suggestion(group) : "";
        throw new HetTestException(
            ErrorId.UnknownGroup,
            $"There is no fit for the group {Wording.Quote(group)} of row {row}.{suggestion} " +
            $"The fits are for {groupList}. Correct the row, or add a fit for its group to -Fit.");
    }

    private static string Key(IReadOnlyList<string> levels) =>
        levels.Count == 1 ? levels[0] : string.Join("\0", levels);

    /// <summary>A new server is about as near to many numbered ones, and is a misspelling of none.</summary>
    private string Suggestion(string group)
    {
        string[] recased = [.. groups.Where(known => known.Equals(group, StringComparison.OrdinalIgnoreCase))];
        if (recased.Length > 0) return Wording.Suggestion(group, recased);
        string[] suggestions = [.. groups.Select(known => Wording.Suggestion(group, [known])).Where(s => s.Length > 0)];
        return suggestions is [var only] ? only : "";
    }

    private void Add(FitOutcome fit)
    {
        StoredModel stored = fit.Model.Specification.Stored;
        if (!stored.GroupColumns.SequenceEqual(GroupColumns))
        {
            throw new HetTestException(
                ErrorId.InvalidFit,
                "The fits are not grouped by the same columns. Give -Fit one fit, or fits with the same -GroupBy.");
        }
        string key = Key(stored.GroupLevels);
        if (places.ContainsKey(key))
        {
            string scope = fit.Rows.Group is { } group ? $"for the group {Wording.Quote(group)}" : "without a group";
            throw new HetTestException(
                ErrorId.InvalidFit, $"There are several fits {scope}. Give -Fit one fit, or one for each group.");
        }
        places.Add(key, groups.Count);
        knownLevels.UnionWith(stored.GroupLevels);
        groups.Add(fit.Rows.Group ?? "");
    }
}
