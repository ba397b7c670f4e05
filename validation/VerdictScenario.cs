#nullable enable
using System;
using System.Collections.Generic;
using System.IO;
using System.Linq;

namespace HetTest.Validation;

/// <summary>One simulated row, before its response.</summary>
/// <param name="Time">From 0 to 1.</param>
public readonly record struct SimulatedRow(double X1, double X2, int Level, double Time);

/// <summary>
/// A kind of data whose truth is known. The columns are y, x1, x2, a category g and a time t, and each sample has
/// predictors of its own. Both the verdict's grid and its tests draw from these.
/// </summary>
public sealed record VerdictScenario(string Name)
{
    private const string WithCategory = "y ~ x1 + C(g)";

    public string Formula { get; init; } = "y ~ x1 + x2";

    public string? OrderBy { get; init; }

    public Func<Random, double> Predictor { get; init; } = random => random.NextDouble();

    public Func<SimulatedRow, double> Mean { get; init; } = row => 1 + 4 * row.X1 + 4 * row.X2;

    public Func<Random, int, double[]> Errors { get; init; } = Independent(Normal);

    /// <summary>The log variance, for a strength that shrinks as the rows grow. Null for a constant one.</summary>
    public Func<SimulatedRow, double, double>? LogVariance { get; init; }

    /// <summary>Given the number of rows.</summary>
    public Func<int, int> LevelCount { get; init; } = _ => 3;

    public bool X1FollowsTime { get; init; }

    public bool IsRounded { get; init; }

    public static IEnumerable<VerdictScenario> Constant =>
    [
        new("normal"),
        new("t₃") { Errors = Independent(StudentT3) },
        new("exponential") { Errors = Independent(Exponential) },
        new("lognormal") { Errors = Independent(Lognormal) },
        new("one typo of 12 σ") { Errors = WithTypo },
        new("rounded to 1 σ") { IsRounded = true },
        new("skewed predictors") { Predictor = Lognormal },
        new("skewed predictors, lognormal") { Predictor = Lognormal, Errors = Independent(Lognormal) },
        new("the mean saturates") { Mean = row => 30 * row.X1 / (0.15 + row.X1) + 4 * row.X2 },
        new("the mean has a knee") { Mean = row => 40 * Math.Max(0, row.X1 - 0.7) + 4 * row.X2 },
        new("the mean has a step") { Mean = row => (row.X1 > 0.7 ? 6 : 0) + 4 * row.X2 },
        new("the mean rises by 1,000 σ, as exp(7x)") { Mean = row => Math.Exp(7 * row.X1) },
        new("the mean multiplies") { Mean = row => Math.Exp(2 * row.X1 + 2 * row.X2) },
        new("the mean is the log of a skewed predictor")
        {
            Predictor = Lognormal,
            Mean = row => 5 * Math.Log(row.X1) + row.X2,
        },
        new("the mean is the log of a very skewed predictor")
        {
            Formula = "y ~ x1",
            Predictor = random => Math.Pow(Lognormal(random), 3),
            Mean = row => 0.4 * Math.Log(row.X1),
        },
        new("the mean is a logistic curve of 1,000 σ") { Mean = row => 1000 / (1 + Math.Exp(12 - 27 * row.X1)) },
        new("the mean has a peak in two predictors")
        {
            Mean = row => 12 * Math.Exp(-20 * (Math.Pow(row.X1 - 0.5, 2) + Math.Pow(row.X2 - 0.5, 2))),
        },
        new("the mean is a product of two waves") { Mean = row => 6 * Math.Sin(9 * row.X1) * Math.Sin(9 * row.X2) },
        new("slopes differ by category") { Formula = WithCategory, Mean = row => (row.Level == 0 ? 14 : 2) * row.X1 },
        new("AR(0.7), by -OrderBy") { Errors = Autoregressive, X1FollowsTime = true, OrderBy = "t" },
        new("AR(0.7), time a predictor") { Errors = Autoregressive, X1FollowsTime = true },
        new("categories of 4 rows") { Formula = "y ~ C(g)", Mean = row => row.Level, LevelCount = rows => rows / 4 },
    ];

    /// <summary>Constant variance too, but beyond what Auto can mend.</summary>
    public static IEnumerable<VerdictScenario> Hard =>
    [
        new("the mean steps up in one corner") { Mean = row => row.X1 > 0.5 && row.X2 > 0.5 ? 6 : 0 },
        new("curves differ by category, and cancel")
        {
            Formula = WithCategory,
            Mean = row => 4 * (row.Level - 1) * Math.Cos(6.3 * row.X1),
        },
        new("a knee in one category alone")
        {
            Formula = WithCategory,
            Mean = row => row.Level == 0 ? 40 * Math.Max(0, row.X1 - 0.6) : row.X1,
        },
        new("categories of 4 rows, lognormal")
        {
            Formula = "y ~ C(g)",
            Mean = row => row.Level,
            LevelCount = rows => rows / 4,
            Errors = Independent(Lognormal),
        },
        new("AR(0.7) with a wandering predictor, and no -OrderBy")
        {
            Formula = "y ~ x1",
            Mean = row => row.X1,
            Predictor = Wandering(),
            Errors = Autoregressive,
        },
    ];

    public static IEnumerable<VerdictScenario> Changing =>
    [
        new("rising: normal") { LogVariance = Rising },
        new("rising: t₃") { LogVariance = Rising, Errors = Independent(StudentT3) },
        new("rising: one typo") { LogVariance = Rising, Errors = WithTypo },
        new("rising with the mean") { LogVariance = (row, strength) => strength * (row.X1 + row.X2 - 1) * 0.7 },
        new("rising against the mean") { LogVariance = (row, strength) => strength * (row.X1 - row.X2) * 0.7 },
        new("rising along a skewed predictor")
        {
            Predictor = Lognormal,
            LogVariance = (row, strength) => strength * Math.Log(row.X1) * 0.29,
        },
        new("a valley") { LogVariance = (row, strength) => strength * 1.3 * Math.Abs(2 * row.X1 - 1) },
        new("one noisy category")
        {
            Formula = WithCategory,
            Mean = row => 4 * row.X1 + row.Level,
            LogVariance = (row, strength) => row.Level == 0 ? 0.6 * strength : 0,
        },
    ];

    /// <summary>Constant variance, with errors drawn from real residuals.</summary>
    public static VerdictScenario Resampling(string name, double[] residuals)
    {
        double deviation = Math.Sqrt(residuals.Average(value => value * value));
        return new(name) { Errors = Independent(random => residuals[random.Next(residuals.Length)] / deviation) };
    }

    public Dictionary<string, double[]> Draw(Random random, int n)
    {
        SimulatedRow[] rows = [.. Enumerable.Range(0, n).Select(i => DrawRow(random, i, n))];
        double[] errors = Errors(random, n);
        double strength = 17.5 / Math.Sqrt(n);
        double Response(SimulatedRow row, int i)
        {
            double y = Mean(row) + errors[i] * Math.Exp((LogVariance?.Invoke(row, strength) ?? 0) / 2);
            return IsRounded ? Math.Round(y) : y;
        }
        return new()
        {
            ["y"] = [.. rows.Select(Response)],
            ["x1"] = [.. rows.Select(row => row.X1)],
            ["x2"] = [.. rows.Select(row => row.X2)],
            ["g"] = [.. rows.Select(row => (double)row.Level)],
            ["t"] = [.. rows.Select(row => row.Time)],
        };
    }

    /// <summary>Writes a CSV file of many samples, which the column "sample" tells apart.</summary>
    public void WriteSamples(string path, int n, int count)
    {
        Random random = new(n);
        using StreamWriter file = new(path);
        file.WriteLine("sample,y,x1,x2,g,t");
        for (int sample = 0; sample < count; sample++)
        {
            Dictionary<string, double[]> columns = Draw(random, n);
            for (int i = 0; i < n; i++)
            {
                var cells = columns.Values.Select(column => FormattableString.Invariant($"{column[i]:G9}"));
                file.WriteLine($"{sample},{string.Join(",", cells)}");
            }
        }
    }

    private static double Rising(SimulatedRow row, double strength) => strength * (row.X1 - 0.5);

    private static Func<Random, int, double[]> Independent(Func<Random, double> draw) =>
        (random, n) => [.. Enumerable.Range(0, n).Select(_ => draw(random))];

    private static double Exponential(Random random) => -Math.Log(1 - random.NextDouble());

    private static double Normal(Random random) =>
        Math.Sqrt(2 * Exponential(random)) * Math.Cos(2 * Math.PI * random.NextDouble());

    private static double Lognormal(Random random) => Math.Exp(Normal(random));

    private static double StudentT3(Random random) =>
        Normal(random) / Math.Sqrt((Math.Pow(Normal(random), 2) + 2 * Exponential(random)) / 3);

    private static Func<Random, double> Wandering()
    {
        double last = 0;
        return random => last = 0.95 * last + Normal(random);
    }

    private static double[] WithTypo(Random random, int n)
    {
        double[] errors = Independent(Normal)(random, n);
        errors[random.Next(n)] += 12;
        return errors;
    }

    private static double[] Autoregressive(Random random, int n)
    {
        const double Correlation = 0.7;
        double[] errors = Independent(Normal)(random, n);
        errors[0] /= Math.Sqrt(1 - Correlation * Correlation);
        for (int i = 1; i < n; i++) errors[i] += Correlation * errors[i - 1];
        return errors;
    }

    private SimulatedRow DrawRow(Random random, int index, int n)
    {
        double time = (index + 0.5) / n;
        return new(X1FollowsTime ? time : Predictor(random), Predictor(random), index % LevelCount(n), time);
    }
}
