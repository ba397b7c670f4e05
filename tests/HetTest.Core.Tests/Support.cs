using CsCheck;
using HetTest.Core.Analyses;
using HetTest.Core.Input;
using HetTest.Core.Modelling;
using HetTest.Core.Modelling.Formulas;
using MathNet.Numerics.Distributions;

namespace HetTest.Core.Tests;

internal static class Support
{
    public static readonly string[] LikelihoodMethods =
        ["LikelihoodRatio", "ModifiedLikelihoodRatio", "SimonoffTsai"];

    public static Workload Work(int threads = 1) => new(threads, CancellationToken.None);

    public static double[] Uniforms(Random random, int n) =>
        [.. Enumerable.Range(0, n).Select(_ => random.NextDouble())];

    public static double[] Normals(Random random, int n) => [.. Normal.Samples(random, 0, 1).Take(n)];

    /// <summary>Columns x1, x2 and so on, and y, whose variance is constant unless delta says otherwise.</summary>
    public static Dictionary<string, Array> RandomData(Random random, int n, int predictors, double delta = 0)
    {
        var data = Enumerable.Range(1, predictors).ToDictionary(j => $"x{j}", Array (_) => Uniforms(random, n));
        double Response(double error, double x) => 1 + x + error * Math.Exp(delta * x / 2);
        data["y"] = Normals(random, n).Zip((double[])data["x1"], Response).ToArray();
        return data;
    }

    public static string Sum(int predictors) =>
        string.Join(" + ", Enumerable.Range(1, predictors).Select(j => $"x{j}"));

    public static ModelData TableOf(Dictionary<string, Array> data, string formula) =>
        TableOf(data, new ModelRequest { Formula = formula, NeedsResponse = !formula.StartsWith('~') });

    public static ModelData TableOf(Dictionary<string, Array> data, ModelRequest request, Log log = null) =>
        new ModelReader(request, new ColumnSource(data)).ReadToEnd(log ?? new(), Work());

    public static ModelData Shipped(string name, string formula) =>
        Shipped(name, new ModelRequest { Formula = formula });

    public static ModelData Shipped(string name, ModelRequest request)
    {
        DataFile file = new(Path.Combine(AppContext.BaseDirectory, "data", name + ".csv"));
        return new ModelReader(request, file).ReadToEnd(new(), Work());
    }

    public static ModelData FromBytes(byte[] content, ModelRequest request, Log log = null)
    {
        string path = Path.GetTempFileName();
        try
        {
            File.WriteAllBytes(path, content);
            return new ModelReader(request, new DataFile(path)).ReadToEnd(log ?? new(), Work(2));
        }
        finally
        {
            File.Delete(path);
        }
    }

    public static Design DesignOf(ModelData table, VarianceFunction function = null) =>
        new(table.Frames[0], function ?? new(), 2);

    public static T[] Unwrap<T>(GroupResults<T>[] findings)
        where T : class =>
        findings[0].Errors.FirstOrDefault() is { } error ? throw error : [.. findings[0].Results];

    public static TestOutcome[] Test(ModelData table, TestPlan plan, int threads = 1) =>
        Unwrap(HeteroskedasticityAnalysis.Run(table, plan, 0.05, Work(threads)));

    public static TestOutcome[] Test(ModelData table, params string[] methods) => Test(table, new TestPlan(methods));

    public static RateOutcome[] Rates(ModelData table, TestPlan plan, Scenario scenario = null, params double[] levels)
    {
        double[] alphas = levels.Length == 0 ? [0.05] : levels;
        return Unwrap(RejectionRateAnalysis.Run(table, plan, scenario ?? new([]), alphas, Work(2)));
    }

    /// <summary>To within a share of the expected value, however small that is.</summary>
    public static void Close(double expected, double actual, double relative, string what = "") =>
        Within(expected, actual, relative * Math.Abs(expected), what);

    public static void Within(double expected, double actual, double distance, string what = "") =>
        Assert.True(Math.Abs(actual - expected) <= distance, $"{what} is {actual:R}, not {expected:R}");

    public static HetTestException Fails(ErrorId id, Func<object> call)
    {
        var error = Assert.Throws<HetTestException>(call);
        Assert.True(error.Id == id, $"{error.Id}: {error.Message}");
        return error;
    }

    public static Gen<string> OneOf(params string[] choices) => Gen.Int[0, choices.Length - 1].Select(i => choices[i]);

    /// <summary>CsCheck seeds only the first iteration of a run; this seeds them all.</summary>
    public static void ForAll<T>(this Gen<T> generator, int count, Action<T> check)
    {
        PCG random = new(1, 2026);
        for (int i = 0; i < count; i++) check(generator.Generate(random, null, out _));
    }
}
