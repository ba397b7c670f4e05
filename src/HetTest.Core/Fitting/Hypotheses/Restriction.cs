using System.Globalization;
using HetTest.Core.Modelling;
using HetTest.Core.Modelling.Formulas;

namespace HetTest.Core.Fitting.Hypotheses;

/// <summary>The equation weights′β = value.</summary>
internal sealed record Restriction(double[] Weights, double Value)
{
    public static Restriction Holding(int coefficient, int count, double value)
    {
        double[] weights = new double[count];
        weights[coefficient] = 1;
        return new(weights, value);
    }

    /// <summary>With every coefficient on the left, which shows how the user's text was read.</summary>
    public string Describe(string[] names)
    {
        string left = "";
        for (int j = 0; j < names.Length; j++)
        {
            if (Weights[j] == 0) continue;
            if (left.Length > 0) left += Weights[j] < 0 ? " - " : " + ";
            else if (Weights[j] < 0) left = "-";
            double size = Math.Abs(Weights[j]);
            left += size == 1 ? names[j] : $"{size.ToString("G15", CultureInfo.InvariantCulture)} * {names[j]}";
        }
        return $"{left} = {(Value == 0 ? "0" : Value.ToString("R", CultureInfo.InvariantCulture))}";
    }
}

/// <summary>Finds coefficients by what a user types for them. Case, spaces and backquotes need not match.</summary>
internal sealed class CoefficientNames(Design design, IReadOnlyList<ModelColumn> columns)
{
    private const string InterceptInR = "(Intercept)";

    public string[] All { get; } = [.. columns.Select(column => column.Name)];

    public int Find(string name, string parameter)
    {
        int index = TryFind(name, parameter);
        return index >= 0 ? index : throw Unknown(name, parameter);
    }

    /// <summary>-1 if there is none.</summary>
    public int TryFind(string name, string parameter)
    {
        int exact = Array.IndexOf(All, name);
        if (exact >= 0) return exact;
        int[] alike = [.. Enumerable.Range(0, All.Length).Where(j => Key(All[j]) == Key(name))];
        if (alike.Length <= 1) return alike.DefaultIfEmpty(-1).First();
        throw new HetTestException(
            ErrorId.UnknownTerm,
            $"{parameter} names {Wording.Quote(name)}, which could be any of " +
            $"{Wording.List(alike.Select(j => All[j]))}. Write it exactly.");
    }

    /// <summary>All the coefficients of a term. The name of one coefficient gives that one.</summary>
    public int[] OfTerm(string name)
    {
        List<Term> terms = [.. columns.Select(column => column.Term).OfType<Term>().Distinct()];
        Term? term = terms.Find(term => term.Name == name);
        if (term is null && TryFind(name, "-Term") is >= 0 and int index) return [index];
        term ??= terms.Find(term => Key(term.Name) == Key(name) || Key(term.Text) == Key(name));
        term ??= terms.Find(term => Parts(term.Name).SetEquals(Parts(name)));
        if (term is null) throw Unknown(name, "-Term", [.. terms.Select(known => known.Name)]);
        return [.. Enumerable.Range(0, All.Length).Where(j => term.Equals(columns[j].Term))];
    }

    /// <summary>Sets the value that a hypothesis gives one coefficient.</summary>
    public void Hold(SortedDictionary<int, double> held, int index, double value, string parameter)
    {
        if (held.ContainsKey(index))
        {
            throw new HetTestException(
                ErrorId.InvalidParameter,
                $"{parameter} names the term {Wording.Quote(All[index])} twice. Give it one value.");
        }
        held[index] = value;
    }

    public HetTestException Unknown(string name, string parameter) => Unknown(name, parameter, All);

    private static string Key(string name) => name.Trim().Equals(InterceptInR, StringComparison.OrdinalIgnoreCase)
        ? Key(ModelColumn.InterceptName)
        : string.Concat(name.Where(c => !char.IsWhiteSpace(c) && c != '`')).ToUpperInvariant();

    private static HashSet<string> Parts(string interaction) => [.. Key(interaction).Split(':')];

    private HetTestException Unknown(string name, string parameter, string[] known)
    {
        string hint = Hint(name) ?? Wording.Suggestion(name, known);
        string choices = known.Length > 0 ? $"The terms are {Wording.List(known)}." : "It has none.";
        return new(
            ErrorId.UnknownTerm,
            $"{parameter} names {Wording.Quote(name)}, which is not a term of the model.{hint} {choices}");
    }

    /// <summary>For a category, or for its baseline: both are in the model, and neither has a coefficient.</summary>
    private string? Hint(string name)
    {
        foreach (Variable variable in columns.SelectMany(column => column.Levels).Select(l => l.Category).Distinct())
        {
            if (Key(name) == Key(variable.Name) && columns.Any(column => column.Term?.Name == variable.Name))
            {
                return " It is a category, with a coefficient for each level; -Term tests all those of the mean.";
            }
            if (Key(name) == Key($"{variable.Name}={design.CategoryOf(variable).Levels[0]}"))
            {
                return " It is the baseline, whose coefficient is 0: the other levels are measured from it.";
            }
        }
        return null;
    }
}
