namespace HetTest.Core.Modelling.Formulas;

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
