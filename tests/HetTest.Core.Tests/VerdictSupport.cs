using HetTest.Core.Analyses;
using HetTest.Core.Methods;

namespace HetTest.Core.Tests;

/// <summary>Shared by the tests of Auto and of the verdict.</summary>
internal static class VerdictSupport
{
    /// <summary>Uniform x and t, three levels g, and y = mean(x) + spread(x, t) × a normal error.</summary>
    public static Dictionary<string, Array> Data(int n, Func<double, double> mean, Func<double, double, double> spread)
    {
        Random random = new(3);
        double[] x = Uniforms(random, n);
        double[] t = Uniforms(random, n);
        double[] errors = Normals(random, n);
        return new()
        {
            ["x"] = x,
            ["t"] = t,
            ["g"] = Enumerable.Range(0, n).Select(i => $"g{i % 3}").ToArray(),
            ["y"] = Enumerable.Range(0, n).Select(i => mean(x[i]) + spread(x[i], t[i]) * errors[i]).ToArray(),
        };
    }

    public static Dictionary<string, Array> Rising(int n) => Data(n, x => 5 * x, (x, _) => Math.Exp(1.5 * x));

    public static TestOutcome One(Dictionary<string, Array> data, string formula, string method = Catalogue.Default) =>
        Test(TableOf(data, formula), method)[0];
}
