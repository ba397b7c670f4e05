namespace HetTest.Core.Modelling.Formulas;

/// <summary>Computes a variable from columns. Every array it gets or returns is fresh, and may be overwritten.</summary>
internal delegate double[] Computation(Func<string, double[]> column);

/// <summary>A column, or a calculation on columns, that a model uses.</summary>
/// <param name="Columns">The columns it reads, by their names in the header.</param>
/// <param name="Compute">Null for a plain column, which may turn out to hold numbers or categories.</param>
/// <param name="IsCategory">Whether the formula says C(column).</param>
internal sealed record Variable(string Name, IReadOnlyList<string> Columns, Computation? Compute = null, bool IsCategory = false)
{
    public static Variable Plain(string column, bool isCategory = false) => new(column, [column], null, isCategory);

    public bool Equals(Variable? other) => other is not null && (Name, Compute is null, IsCategory) == (other.Name, other.Compute is null, other.IsCategory);

    public override int GetHashCode() => Name.GetHashCode();
}

/// <summary>A variable, or an interaction of several.</summary>
internal sealed record Term(IReadOnlyList<Variable> Variables)
{
    public bool Contains(IEnumerable<Variable> variables) => variables.All(Variables.Contains);

    public bool Equals(Term? other) => other is not null && Variables.Count == other.Variables.Count && Contains(other.Variables);

    public override int GetHashCode() => Variables.Aggregate(0, (hash, variable) => hash ^ variable.GetHashCode());
}

/// <param name="VarianceTerms">Null when the variance predictors are the predictors.</param>
internal sealed record Formula(Variable? Response, IReadOnlyList<Term> Terms, bool HasIntercept, IReadOnlyList<Term>? VarianceTerms);
