using HetTest.Core.Calibration;
using HetTest.Core.Methods;
using HetTest.Core.Modelling;

namespace HetTest.Core.Analyses;

/// <summary>The methods that the user chose, and how to run them.</summary>
internal sealed class TestPlan
{
    private readonly HashSet<Method> named;

    public TestPlan(IReadOnlyList<string> names)
    {
        named = [.. names.Where(name => !IsAll(name)).Select(Catalogue.Find)];
        Methods = [.. names.SelectMany(name => IsAll(name) ? Catalogue.InAll : [Catalogue.Find(name)]).Distinct()];
    }

    public IReadOnlyList<Method> Methods { get; }

    public MethodOptions Options { get; init; } = new();

    public VarianceFunction Function { get; init; } = new();

    public PValueOptions PValues { get; init; } = new();

    public bool UsesFittedValues { get; init; }

    /// <summary>The call with only its source and its model, from which the next one is suggested.</summary>
    public CommandLine? ModelCall { get; init; }

    /// <summary>Whether any p-value will be simulated.</summary>
    public bool Simulates => Methods.Any(method => PValuePlanOf(method).Simulates);

    /// <summary>False for a method that only "All" asked for.</summary>
    public bool IsNamed(Method method) => named.Contains(method);

    public PValuePlan PValuePlanOf(Method method) => PValues.Plan(method.PValueMethod, method.Replicates);

    public Design DesignFor(Frame frame, Workload? workload = null) =>
        new(frame, Function, spareRows: 2, UsesFittedValues, workload);

    /// <summary>The error of one method, which names it if there are several.</summary>
    public HetTestException ErrorOf(Method method, HetTestException error) =>
        Methods.Count == 1 ? error : new(error.Id, $"{method.Name}: {error.Message}");

    private static bool IsAll(string name) => name.Trim().Equals(Catalogue.All, StringComparison.OrdinalIgnoreCase);
}

/// <summary>One method on one design: either prepared, or failed.</summary>
internal sealed record Attempt(Method Method, PreparedTest? Test, HetTestException? Error = null)
{
    // Rows times the square of the auxiliary columns: about ten seconds of work.
    private const double MostWhiteWork = 1e10;

    // Groups may together have this many times the rows that -Method All allows one of them.
    private const int GroupAllowance = 2;

    /// <summary>Of the methods that only "All" asked for, it leaves out those that do not suit or cost much.</summary>
    public static List<Attempt> PrepareAll(TestPlan plan, Design design, Log log, Workload workload)
    {
        List<Method> costly = [.. plan.Methods.Where(m => !plan.IsNamed(m) && IsCostly(m, plan.Options, design))];
        if (costly.Count > 0) log.Warn(LeftOutForCost(costly, design.Frame.Data));

        List<Attempt> attempts = [.. plan.Methods.Except(costly).Select(m => Prepare(m, plan, design, workload))];
        List<Attempt> optional = attempts.FindAll(attempt => !plan.IsNamed(attempt.Method));
        List<Attempt> unsuited = optional.FindAll(attempt => attempt.Error?.Id is ErrorId.NotApplicable);
        List<Attempt> outOfRange = optional.FindAll(a => a.Error?.Id is ErrorId.TooFewRows or ErrorId.LimitExceeded);
        foreach (Attempt each in unsuited) log.Verbose($"{each.Method.Name} does not apply. {each.Error!.Message}");
        foreach (IGrouping<string, Method> alike in outOfRange.GroupBy(a => a.Error!.Message, a => a.Method))
        {
            log.Warn(new Notice($"-Method All leaves out {Names(alike)}. {alike.Key}"));
        }
        attempts.RemoveAll(attempt => unsuited.Contains(attempt) || outOfRange.Contains(attempt));
        return attempts;
    }

    private static Attempt Prepare(Method method, TestPlan plan, Design design, Workload workload)
    {
        try
        {
            return new(method, method.Prepare(design, plan.Options, workload));
        }
        catch (HetTestException error)
        {
            return new(method, null, error);
        }
    }

    private static bool IsCostly(Method method, MethodOptions options, Design design)
    {
        // A test of categories that does not apply is left out for that reason.
        bool needsCategories = method.Parameters == MethodParameters.VariancePredictor;
        bool hasNumbers = design.HasVariancePredictors && design.VarianceColumns.Any(z => !z.IsIndicator);
        if (needsCategories && hasNumbers) return false;

        double rows = Math.Max(design.N, (double)design.Frame.Data.RowCount / GroupAllowance);
        if (rows > method.MostRowsInAll) return true;
        bool hasCrossTerms = method.Parameters.HasFlag(MethodParameters.NoCrossTerms) && !options.NoCrossTerms;
        if (!hasCrossTerms) return false;
        double auxiliaryColumns = design.HasVariancePredictors ? (design.P + 1) * (design.P + 2) / 2.0 : 0;
        return rows * auxiliaryColumns * auxiliaryColumns > MostWhiteWork;
    }

    private static Notice LeftOutForCost(List<Method> methods, ModelData data)
    {
        string groups = data.Frames.Count > 1 ? $" in {Wording.Count(data.Frames.Count, "group")}" : "";
        return new(
            $"-Method All leaves out {Names(methods)}, which would take long on " +
            $"{Wording.Count(data.RowCount, "row")}{groups}. Name a method beside All to run it anyway.");
    }

    private static string Names(IEnumerable<Method> methods) => string.Join(", ", methods.Select(m => m.Name));
}
