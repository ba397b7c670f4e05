namespace HetTest.Core.Methods;

/// <summary>Which values of a statistic speak against the null hypothesis.</summary>
internal enum Tail
{
    Upper,
    Lower,
    Both,
}
