namespace HetTest.Core.Modelling.Formulas;

/// <param name="VarianceTerms">Null when the variance predictors are the predictors.</param>
internal sealed record Formula(
    Variable? Response,
    IReadOnlyList<Term> Terms,
    bool HasIntercept,
    IReadOnlyList<Term>? VarianceTerms)
{
    /// <summary>The parts of the mean whose coefficient is 1.</summary>
    public IReadOnlyList<Variable> Offsets { get; init; } = [];

    /// <summary>With every term spelt out. It parses back to the same model.</summary>
    public string Text
    {
        get
        {
            string response = Response is null ? "" : $"{Response.Text} ";
            string constant = HasIntercept ? "" : " - 1";
            string variance = VarianceTerms is null ? "" : $" | {Sum(VarianceTerms)}";
            string offsets = string.Concat(Offsets.Select(offset => $" + {offset.Text}"));
            return $"{response}~ {Sum(Terms)}{offsets}{constant}{variance}";
        }
    }

    /// <summary>The variables of the terms and of the variance terms, and the offsets.</summary>
    public IEnumerable<Variable> Predictors =>
        Terms.Concat(VarianceTerms ?? []).SelectMany(term => term.Variables).Concat(Offsets).Distinct();

    /// <summary>The response, if there is one, and then the predictors.</summary>
    public IEnumerable<Variable> Variables => Response is null ? Predictors : Predictors.Prepend(Response).Distinct();

    /// <summary>The same formula, with each predictor replaced.</summary>
    public Formula WithPredictors(Func<Variable, Variable> replace)
    {
        List<Term> Replace(IEnumerable<Term> terms) =>
            [.. terms.Select(term => new Term([.. term.Variables.Select(replace).Distinct()])).Distinct()];

        return this with
        {
            Terms = Replace(Terms),
            VarianceTerms = VarianceTerms is null ? null : Replace(VarianceTerms),
        };
    }

    /// <summary>Keeps the backquotes in names that would be the same without, as I(a-b) and I(`a-b`) would.</summary>
    public Formula WithDistinctNames()
    {
        ILookup<string, string> spellings = Predictors.ToLookup(variable => variable.Name, v => v.Expression.Text);
        HashSet<string> interactions =
            [.. Terms.Concat(VarianceTerms ?? []).Where(term => term.Variables.Count > 1).Select(term => term.Name)];
        bool Clashes(string name) => interactions.Contains(name) || spellings[name].Distinct().Count() > 1;
        return WithPredictors(variable =>
            Clashes(variable.Name) ? variable with { Name = variable.Expression.Text } : variable);
    }

    private static string Sum(IReadOnlyList<Term> terms) =>
        terms.Count == 0 ? "1" : string.Join(" + ", terms.Select(term => term.Text));
}

/// <summary>A variable, or an interaction of several. Their order does not tell terms apart.</summary>
internal sealed record Term(IReadOnlyList<Variable> Variables)
{
    /// <summary>As results show it.</summary>
    public string Name => string.Join(":", Variables.Select(variable => variable.Name));

    /// <summary>As a formula has it.</summary>
    public string Text => string.Join(":", Variables.Select(variable => variable.Text));

    public bool Contains(IEnumerable<Variable> variables) => variables.All(Variables.Contains);

    public bool Equals(Term? other) =>
        ReferenceEquals(this, other) || (Variables.Count == other?.Variables.Count && Contains(other.Variables));

    public override int GetHashCode()
    {
        int hash = 0;
        for (int i = 0; i < Variables.Count; i++) hash ^= Variables[i].GetHashCode();
        return hash;
    }
}
