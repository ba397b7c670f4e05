namespace HetTest.Core.Methods.Mending;
internal static class Tune
{
    static double E(string n, double d) => Environment.GetEnvironmentVariable(n) is { } v ? double.Parse(v, System.Globalization.CultureInfo.InvariantCulture) : d;
    public static readonly int Knees = (int)E("KNEES", 6);
    public static readonly bool Steps = E("STEPS", 1) > 0, Harmonic = E("HARM", 1) > 0;
    public static readonly double First = E("FIRST", 0.01), Later = E("LATER", 0.02), WZ = E("WZ", 0.45), WR = E("WR", 0.2), WF = E("WF", 0.15), WB = E("WB", 0.2), Kurt = E("KURT", 1.85), Skew = E("SKEW", 2.2);
}
