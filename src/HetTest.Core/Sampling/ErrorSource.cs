namespace HetTest.Core.Sampling;

internal enum PValueMethod
{
    Asymptotic,
    MonteCarlo,
    Bootstrap,
    Permutation,
}

/// <summary>Draws the errors of one replicate into a sample's response.</summary>
internal abstract class ErrorSource
{
    /// <summary>Sources with different purposes draw independently from the same seed.</summary>
    public int Purpose { get; init; }

    public abstract void Draw(ref RandomStream random, Sample sample);
}
