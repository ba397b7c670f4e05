using HetTest.Core.Modelling.Formulas;
using HetTest.Core.Numerics;

namespace HetTest.Core.Modelling;

/// <summary>A column of a design matrix. Its values are made on demand, so that no matrix is held twice.</summary>
/// <param name="IsIndicator">Whether it is made of categories alone.</param>
/// <param name="MayBeRedundant">Whether it belongs to an interaction with a category, where an empty cell makes a column redundant.</param>
internal sealed record ModelColumn(string Name, Func<double[]> Values, bool IsIndicator = false, bool MayBeRedundant = false)
{
    public const string InterceptName = "Intercept";
}

/// <summary>Expands terms into columns, coding categories as R's model.matrix does.</summary>
internal sealed class ModelMatrix(Frame frame, ICollection<Notice> notes)
{
    private readonly Dictionary<Variable, Category> categories = [];

    /// <summary>The columns of the terms, without the constant.</summary>
    /// <param name="takesLogarithms">For the Power variance function: the log of each term's numeric part.</param>
    public List<ModelColumn> Expand(IReadOnlyList<Term> terms, bool hasIntercept, bool takesLogarithms = false)
    {
        // A category loses its baseline where an earlier term of no higher order already spans the rest of the term.
        // Without a constant, the first category stands in for it.
        List<Term> byOrder = [.. terms.OrderBy(term => term.Variables.Count)];
        Term? standIn = hasIntercept ? null : byOrder.Find(term => term.Variables.Any(frame.Data.IsCategory));
        List<ModelColumn> columns = [];
        foreach (Term term in terms)
        {
            List<Variable> factors = [.. term.Variables.Where(frame.Data.IsCategory)];
            List<Choice> choices = [new("", [])];
            foreach (Variable variable in term.Variables)
            {
                if (!factors.Contains(variable))
                {
                    choices = choices.ConvertAll(choice => choice with { Name = $"{choice.Name}:{variable.Name}" });
                    continue;
                }
                Variable[] rest = [.. term.Variables.Where(other => other != variable)];
                bool dropsBaseline = !(term == standIn && variable == factors[0])
                    && (rest.Length == 0 || byOrder.TakeWhile(other => other != term).Any(other => other.Contains(rest)));
                (_, string[] levels, int[] codes) = Categories(variable);
                List<Choice> before = choices;
                choices = [.. Enumerable.Range(0, levels.Length).Skip(dropsBaseline ? 1 : 0)
                    .SelectMany(level => before.Select(choice => new Choice($"{choice.Name}:{variable.Name}={levels[level]}", [.. choice.Levels, (codes, level)])))
                    .Take(Limits.ModelColumns + 1)];
            }
            Variable[] numeric = [.. term.Variables.Except(factors)];
            columns.AddRange(choices.Select(choice => new ModelColumn(
                choice.Name.Substring(1), () => Values(numeric, choice, takesLogarithms), numeric.Length == 0, factors.Count > 0 && term.Variables.Count > 1)));
            CheckSize(columns.Count, frame.Count, "The model has", "Use fewer predictors, levels or interactions.");
        }
        return columns;
    }

    public Category Categories(Variable variable)
    {
        if (categories.TryGetValue(variable, out Category? found)) return found;
        categories[variable] = found = frame.Categories(variable);
        if (found.Levels.Length > 1) return found;
        string cause = $"Category {Wording.Quote(variable.Name)} is constant: every row is {Wording.Quote(found.Levels[0])}.";
        if (frame.Group is null) throw new HetTestException(ErrorId.ConstantPredictor, $"{cause} Leave it out of the model.");
        notes.Add(new Remark($"{cause} It has no effect in this group."));
        return found;
    }

    public static void CheckSize(long columns, int rows, string subject, string remedy)
    {
        long most = Math.Min(Limits.ModelColumns, Limits.DesignCells / rows);
        if (columns > most)
        {
            throw new HetTestException(ErrorId.LimitExceeded, $"{subject} more than {most} columns, which is the limit for {Wording.Count(rows, "row")}. {remedy}");
        }
    }

    private double[] Values(Variable[] numeric, Choice choice, bool takesLogarithms)
    {
        double[] values = numeric.Length == 0 ? Vectors.Filled(frame.Count, 1) : frame.Numbers(numeric[0]);
        foreach (Variable variable in numeric.Skip(1)) Vectors.Multiply(values, values, frame.Numbers(variable));
        string Name() => Wording.Quote(string.Join(":", numeric.Select(variable => variable.Name)));
        if (numeric.Length > 1 && Array.FindIndex(values, double.IsInfinity) is >= 0 and int huge)
        {
            throw new HetTestException(ErrorId.InfiniteValue, $"{Name()} is infinite in row {frame.SourceRow(huge)}. Express its columns in larger units.");
        }
        if (takesLogarithms && numeric.Length > 0) TakeLogarithms(values, Name(), frame);
        foreach ((int[] codes, int level) in choice.Levels)
        {
            for (int i = 0; i < values.Length; i++)
            {
                if (codes[i] != level) values[i] = 0;
            }
        }
        return values;
    }

    public static double[] TakeLogarithms(double[] values, string name, Frame frame)
    {
        for (int i = 0; i < values.Length; i++)
        {
            values[i] = values[i] > 0 ? Math.Log(values[i]) : throw new HetTestException(ErrorId.NonPositiveVariancePredictor,
                $"The Power variance function needs positive variance predictors, but {name} is {Wording.Number(values[i])} in row {frame.SourceRow(i)}. " +
                "Use -VarianceFunction Exponential, or choose other columns with -VariancePredictor.");
        }
        return values;
    }

    /// <summary>One column of a term: a level of each of its categories.</summary>
    private sealed record Choice(string Name, (int[] Codes, int Level)[] Levels);
}
