using HetTest.Core.Calibration;
using HetTest.Core.Methods;
using HetTest.Core.Modelling;
using HetTest.Core.Numerics;
using HetTest.Core.Sampling;

namespace HetTest.Core.Analyses;

/// <summary>The errors to simulate.</summary>
/// <param name="Delta">One value for each variance predictor, or one for them all; none for constant variance.</param>
internal sealed record Scenario(IReadOnlyList<double> Delta, ErrorShape Distribution = ErrorShape.Normal, double DegreesOfFreedom = 5);

internal sealed record RateOutcome(string Method, double Alpha, double Rate, double StandardError, PValueMethod PValueMethod, int Replicates, int FailedCount, int Seed, RowsUsed Rows);

/// <summary>
/// How often each test rejects on a design. A simulated p-value would need a simulation within each replicate; instead all
/// replicates are judged against one reference set. For Monte Carlo that is exact, since the null distribution depends
/// on the design alone. For the bootstrap it holds one resample of each sample (Giacomini, Politis and White, 2013).
/// </summary>
internal static class RejectionRateAnalysis
{
    public const int DefaultReplicates = 10_000;

    public static GroupResults<RateOutcome>[] Run(ModelData data, TestPlan plan, Scenario scenario, IReadOnlyList<double> levels, Workload workload) =>
        Groups.Analyse<RateOutcome>(data, workload, (frame, findings, share) => Run(plan.DesignFor(frame), plan, scenario, levels, findings, share));

    private static void Run(Design design, TestPlan plan, Scenario scenario, IReadOnlyList<double> levels, GroupResults<RateOutcome> findings, Workload workload)
    {
        int replicates = plan.PValues.Replicates ?? DefaultReplicates, seed = plan.PValues.Seed;
        double[] scales = Scales(design, scenario.Delta);
        DistributedErrors errors = new(scales, scenario.Distribution, scenario.DegreesOfFreedom);
        List<Attempt> attempts = Attempt.PrepareAll(plan, design, findings.Log, workload), prepared = attempts.FindAll(attempt => attempt.Test is not null);

        ErrorSource NullErrors(PValueMethod method) => method == PValueMethod.Bootstrap
            ? new BootstrapOfEach(errors, design)
            : new DistributedErrors(Vectors.Filled(design.N, Vectors.Norm(scales) / Math.Sqrt(design.N))) { Purpose = 1 };
        PValuePlan Reference(PValuePlan p) => p with { Replicates = p.Method == PValueMethod.Bootstrap ? replicates : Math.Max(replicates, Catalogue.DefaultReplicates) };
        Counter[] ordered = [.. new Calibrator(design, NullErrors, workload).FindCriticalValues([.. prepared.Select(a => (a.Test!, Reference(plan.PValuePlanOf(a.Method))))]).Select(c => new Counter(c, levels))];
        if (ordered.Length > 0) new Simulator(design, errors, replicates, seed).Run(prepared.ConvertAll(attempt => attempt.Test!), workload, (test, _, values) => ordered[test].Add(values));

        foreach (Attempt attempt in attempts)
        {
            Counter? counter = attempt.Test is null ? null : ordered[prepared.IndexOf(attempt)];
            if (counter is null || counter.FailedCount == replicates)
            {
                findings.Fail(plan.ErrorOf(attempt.Method, attempt.Error ?? new(ErrorId.UndefinedStatistic, "None of the simulated samples has a statistic, so there is no rate. Use a simpler variance model, or another method.")));
                continue;
            }
            if (counter!.FailedCount > replicates / 100)
            {
                findings.Log.Warn(new Remark($"{attempt.Method.Name} has no statistic in {Wording.Count(counter.FailedCount)} of {Wording.Count(replicates)} samples. " +
                    (plan.PValuePlanOf(attempt.Method).Method == PValueMethod.Asymptotic
                        ? "Its rate is among the others, which tend to be the less extreme ones."
                        : "They count as the most extreme ones; as real data, they would give an error.")));
            }
            for (int level = 0; level < levels.Count; level++)
            {
                (double rate, double error) = counter.Rate(level, replicates);
                findings.Add(new(attempt.Method.Name, levels[level], rate, error, plan.PValuePlanOf(attempt.Method).Method, replicates, counter.FailedCount, seed, RowsUsed.Of(design.Frame)));
            }
        }
    }

    /// <summary>Each row's standard deviation, after weighting.</summary>
    private static double[] Scales(Design design, IReadOnlyList<double> delta)
    {
        if (design.Frame.Data.Request.ErrorScale is { } column) return CheckSpread(design.Weighted(design.Frame.PositiveNumbers(column, "-ErrorScale")), "-ErrorScale");
        if (delta.Count == 0) return Vectors.Filled(design.N, 1);
        if (design.Z.Length != delta.Count && delta.Count != 1)
        {
            throw new HetTestException(ErrorId.InvalidParameter,
                $"-Delta has {delta.Count} values. Give one for all variance predictors, or one for each of {Wording.List(design.VarianceColumns.Skip(1).Select(z => z.Name))}.");
        }
        double[] rho = Vectors.Filled(design.N, design.Function.Origin);
        for (int a = 0; a < design.P; a++) Vectors.AddScaled(rho, delta[delta.Count == 1 ? 0 : a], design.VarianceColumns[a + 1].Values());
        if (design.Function.IsLinear && Array.FindIndex(rho, value => value <= 0) is >= 0 and int row)
        {
            throw new HetTestException(ErrorId.NegativeVariance,
                $"-Delta makes the variance of row {design.Frame.SourceRow(row)} zero or negative, which the Linear variance function does not allow. Use a smaller -Delta.");
        }

        // Centred, so that a predictor such as the year cannot overflow.
        double[] logs = Array.ConvertAll(rho, design.Function.LogVariance);
        double centre = logs.Average();
        return CheckSpread(Array.ConvertAll(logs, log => Math.Exp((log - centre) / 2)), "-Delta");
    }

    private static double[] CheckSpread(double[] scales, string parameter) => scales.Max() / scales.Min() < 1e12 && scales.Max() < 1e100 && scales.Min() > 1e-100
        ? scales
        : throw new HetTestException(ErrorId.InvalidValue, $"{parameter} makes some standard deviations over 1e12 times others, or too extreme to compute with. Use more moderate values.");

    /// <summary>Counts one test's rejections at each level, and at that level moved either way by the reference set's own error.</summary>
    private sealed class Counter
    {
        private readonly RejectionRegion[] regions;
        private readonly int[] counts;
        private readonly int perLevel;
        private int failed;

        public Counter(CriticalValues critical, IReadOnlyList<double> levels)
        {
            int[] shifts = critical.IsSimulated ? [0, -1, 1] : [0];
            perLevel = shifts.Length;
            regions = [.. levels.SelectMany(alpha => shifts.Select(shift => critical.At(alpha + shift * critical.LevelError(alpha))))];
            counts = new int[regions.Length];
        }

        public int FailedCount => failed;

        public void Add(ReadOnlySpan<double> statistics)
        {
            for (int i = 0; i < regions.Length; i++) Interlocked.Add(ref counts[i], regions[i].Count(statistics));
            foreach (double statistic in statistics)
            {
                if (double.IsNaN(statistic)) Interlocked.Increment(ref failed);
            }
        }

        /// <summary>Among the samples that have a p-value: by simulation all of them, and otherwise those with a statistic.</summary>
        public (double Rate, double StandardError) Rate(int level, int replicates)
        {
            double usable = perLevel == 1 ? replicates - failed : replicates, rate = counts[level * perLevel] / usable;
            double fromReference = perLevel == 1 ? 0 : (counts[level * perLevel + 2] - counts[level * perLevel + 1]) / usable / 2;
            return (rate, Math.Sqrt(rate * (1 - rate) / usable + fromReference * fromReference));
        }
    }
}
