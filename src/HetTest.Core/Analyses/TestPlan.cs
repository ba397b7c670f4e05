using HetTest.Core.Data;
using HetTest.Core.Methods;
using HetTest.Core.Regression;
using HetTest.Core.Simulation;

namespace HetTest.Core.Analyses;

/// <summary>How p-values are to be found; null where the user has not said.</summary>
internal sealed record PValueOptions(PValueMethod? Method = null, int? Replicates = null, int Seed = Simulator.DefaultSeed);

/// <summary>The methods that the user chose, and how to run them.</summary>
internal sealed class TestPlan
{
    // Rows times the square of the auxiliary columns: about ten seconds of work.
    private const double MostWhiteWork = 1e10;

    private readonly HashSet<Method> named;

    public TestPlan(IReadOnlyList<string> names)
    {
        static bool IsAll(string name) => name.Trim().Equals(Catalogue.All, StringComparison.OrdinalIgnoreCase);
        named = [.. names.Where(name => !IsAll(name)).Select(Catalogue.Find)];
        Methods = [.. names.SelectMany(name => IsAll(name) ? Catalogue.Methods : [Catalogue.Find(name)]).Distinct()];
    }

    public IReadOnlyList<Method> Methods { get; }

    public MethodOptions Options { get; init; } = new();

    public VarianceFunction Function { get; init; } = new();

    public PValueOptions PValues { get; init; } = new();

    public bool UsesFittedValues { get; init; }

    /// <summary>Whether any p-value will be simulated.</summary>
    public bool Simulates => Methods.Any(method => PValueMethodOf(method) != PValueMethod.Asymptotic);

    public PValueMethod PValueMethodOf(Method method) => PValues.Method is null or PValueMethod.Asymptotic ? method.PValueMethod : PValues.Method.Value;

    /// <summary>Warns of each parameter that no chosen method uses, and keeps its columns from dropping rows.</summary>
    public ModelRequest Narrow(ModelRequest request, Uses given, Uses usedAnyway, Log log)
    {
        if (UsesFittedValues && request.NamesVariancePredictors)
        {
            throw new HetTestException(ErrorId.InvalidParameter, "-FittedValues makes the fitted values the one variance predictor. Give either it or variance predictors.");
        }

        // An ordered test looks at the variance predictors only to find its order.
        Uses used = Methods.Aggregate(usedAnyway, (all, method) =>
            all | (request.OrderBy is not null && method.Uses.HasFlag(Uses.OrderBy) ? method.Uses & ~(Uses.VariancePredictor | Uses.FittedValues) : method.Uses));
        if (Function.Kind == VarianceKind.Exponential || (Function.Kind == VarianceKind.Power && used.HasFlag(Uses.FittedValues))) used |= Uses.VarianceFunction;
        if (request.NamesVariancePredictors) given |= Uses.VariancePredictor;
        string chosen = Methods.Count == 1 ? $"{Methods[0].Name} does not use" : "none of the chosen methods uses";
        for (int bit = 1; bit <= (int)given; bit *= 2)
        {
            if ((given & ~used).HasFlag((Uses)bit)) log.Warnings.Add($"-{(Uses)bit} is ignored: {chosen} it here.");
        }
        foreach (Method method in Methods.Where(method => PValues.Method == PValueMethod.Asymptotic && named.Contains(method) && method.PValueMethod != PValueMethod.Asymptotic))
        {
            log.Warnings.Add($"-PValueMethod Asymptotic is ignored for {method.Name}, which has no asymptotic p-value. It uses {method.PValueMethod}.");
        }
        return request with { OrderBy = used.HasFlag(Uses.OrderBy) ? request.OrderBy : null, UsesVariancePredictors = used.HasFlag(Uses.VariancePredictor) };
    }

    public Design DesignFor(Frame frame) => new(frame, Function, spareRows: 2, UsesFittedValues);

    /// <summary>Prepares each method. Of those that only "All" asked for, it leaves out those that do not suit the data or cost too much.</summary>
    public List<Attempt> Prepare(Design design, Log log, Workload workload)
    {
        List<Method> costly = [.. Methods.Where(method => !named.Contains(method) && IsCostly(method, design))];
        if (costly.Count > 0)
        {
            log.Warnings.Add($"-Method All leaves out {string.Join(", ", costly.Select(method => method.Name))}, which would take long on " +
                $"{Wording.Count(design.N, "row")}. Name a method beside All to run it anyway.");
        }
        List<Attempt> attempts = [];
        List<(string Method, string Reason)> unfit = [];
        foreach (Method method in Methods.Except(costly))
        {
            try
            {
                attempts.Add(new(method, method.Prepare(design, Options, workload)));
            }
            catch (HetTestException error) when (error.Id == ErrorId.NotApplicable && !named.Contains(method))
            {
                log.Details.Add($"{method.Name} does not apply. {error.Message}");
            }
            catch (HetTestException error) when (error.Id is ErrorId.TooFewRows or ErrorId.LimitExceeded && !named.Contains(method))
            {
                unfit.Add((method.Name, error.Message));
            }
            catch (HetTestException error)
            {
                attempts.Add(new(method, null) { Error = error });
            }
        }
        log.Warnings.AddRange(unfit.GroupBy(left => left.Reason, left => left.Method, (reason, methods) => $"-Method All leaves out {string.Join(", ", methods)}. {reason}"));
        return attempts;
    }

    /// <summary>The attempt's error, which names the method if there are several.</summary>
    public HetTestException ErrorOf(Attempt attempt) => Methods.Count == 1 ? attempt.Error! : new(attempt.Error!.Id, $"{attempt.Method.Name}: {attempt.Error.Message}");

    private bool IsCostly(Method method, Design design) => design.N > method.MostRowsInAll
        || (method.Uses.HasFlag(Uses.NoCrossTerms) && !Options.NoCrossTerms && design.N * Math.Pow(design.K * (design.K + 1) / 2.0, 2) > MostWhiteWork);

    /// <summary>One method on one design: prepared, or failed.</summary>
    internal sealed class Attempt(Method method, PreparedTest? test)
    {
        public Method Method => method;

        public PreparedTest? Test => test;

        public HetTestException? Error { get; set; }
    }
}
