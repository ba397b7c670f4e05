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
