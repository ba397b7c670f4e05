using System.Management.Automation;
using HetTest.Core;
using HetTest.Core.Analyses;
using HetTest.Core.Data;
using HetTest.Core.Methods;

namespace HetTest.PowerShell.Commands;

/// <summary>The choice of tests, and the parameters of single ones.</summary>
public abstract class MethodCommand : SimulatingCommand
{
    private protected MethodCommand()
    {
    }

    [Parameter, ValidateNotNullOrEmpty, ArgumentCompleter(typeof(NameCompleter))]
    public string[] Method { get; set; } = [Catalogue.Default];

    [Parameter]
    public SwitchParameter NoCrossTerms { get; set; }

    [Parameter, ValidateNotNullOrEmpty, ArgumentCompleter(typeof(NameCompleter))]
    public string? OrderBy { get; set; }

    [Parameter]
    public double OmitFraction { get; set; }

    [Parameter, ValidateSet("TwoSided", "Increasing", "Decreasing")]
    public string Alternative { get; set; } = "TwoSided";

    [Parameter]
    public int Lag { get; set; } = 1;

    private protected TestPlan Plan { get; private set; } = null!;

    /// <summary>Whether the cmdlet has its own use for the variance predictors and function, whatever the methods.</summary>
    private protected virtual bool NeedsVarianceModel => false;

    private protected ModelRequest MakePlan(ModelRequest model, bool usesFittedValues)
    {
        if (OmitFraction is not (>= 0 and < 1)) throw Errors.InvalidParameter("-OmitFraction must be at least 0 and below 1. Write 0.2 to leave out the middle fifth.");
        if (Lag < 1) throw Errors.InvalidParameter("-Lag must be at least 1. Leave it out for 1.");
        if (Lag > Limits.Lag) throw new HetTestException(ErrorId.LimitExceeded, $"-Lag is above the limit of {Limits.Lag}. Use a shorter one.");
        Plan = new(Method)
        {
            Options = new(NoCrossTerms, OmitFraction, Choice<Alternative>(Alternative), Lag),
            Function = Function,
            PValues = PValues,
            UsesFittedValues = usesFittedValues,
        };
        Uses given = MyInvocation.BoundParameters.Where(pair => pair.Value is not SwitchParameter { IsPresent: false })
            .Aggregate(Uses.None, (all, pair) => Enum.TryParse(pair.Key, out Uses parameter) ? all | parameter : all);
        return Plan.Narrow(model with { OrderBy = OrderBy }, given, NeedsVarianceModel ? Uses.VariancePredictor | Uses.VarianceFunction : Uses.None, Log);
    }
}
