using HetTest.Core.Methods;
using HetTest.Core.Modelling;
using HetTest.Core.Sampling;

namespace HetTest.Core.Analyses;

/// <summary>Finds the parameters that none of the chosen methods uses.</summary>
internal static class UnusedParameters
{
    private const MethodParameters Predictors = MethodParameters.VariancePredictor | MethodParameters.FittedValues;

    /// <summary>Warns of each, and returns a request in which their columns drop no rows.</summary>
    /// <param name="usedAnyway">Those that the analysis has a use for, whatever the methods.</param>
    public static ModelRequest Remove(
        ModelRequest request,
        TestPlan plan,
        MethodParameters given,
        MethodParameters usedAnyway,
        Log log)
    {
        if (plan.UsesFittedValues) request.RequireRoomForFittedValues();
        if (request.NamesVariancePredictors) given |= MethodParameters.VariancePredictor;
        MethodParameters usedByMethods = UsedBy(plan, isOrdered: request.OrderBy is not null);
        MethodParameters used = usedAnyway | usedByMethods;

        // Power takes the logarithms of the variance predictors, which every test on them notices.
        bool takesLogarithms = plan.Function.Kind == VarianceKind.Power && used.HasFlag(MethodParameters.FittedValues);
        bool isDefault = plan.Function.Kind == VarianceKind.Exponential;
        if (takesLogarithms || isDefault) used |= MethodParameters.VarianceFunction;

        WarnOf(given & ~used, plan, log);
        WarnOfAsymptotic(plan, log);
        return request with
        {
            OrderBy = used.HasFlag(MethodParameters.OrderBy) ? request.OrderBy : null,
            IsOrderOptional = !usedByMethods.HasFlag(MethodParameters.OrderBy),
            UsesVariancePredictors = used.HasFlag(MethodParameters.VariancePredictor),
        };
    }

    private static MethodParameters UsedBy(TestPlan plan, bool isOrdered)
    {
        MethodParameters used = MethodParameters.None;
        foreach (Method method in plan.Methods)
        {
            // An ordered test looks at the variance predictors only to find its order.
            bool hasItsOrder = isOrdered && method.Parameters.HasFlag(MethodParameters.OrderBy);
            used |= hasItsOrder ? method.Parameters & ~Predictors : method.Parameters;
        }
        return used;
    }

    private static void WarnOf(MethodParameters unused, TestPlan plan, Log log)
    {
        string nobody = plan.Methods is [var only] ? $"{only.Name} does not use" : "none of the chosen methods uses";
        for (int bit = 1; bit <= (int)unused; bit *= 2)
        {
            var parameter = (MethodParameters)bit;
            if (unused.HasFlag(parameter)) log.Warn(new IgnoredParameter($"{parameter}", $"{nobody} it here"));
        }
    }

    private static void WarnOfAsymptotic(TestPlan plan, Log log)
    {
        if (plan.PValues.Method != PValueMethod.Asymptotic) return;
        foreach (Method method in plan.Methods.Where(m => plan.IsNamed(m) && plan.PValuePlanOf(m).Simulates))
        {
            string reason = $"{method.Name} has no asymptotic p-value, and uses {method.PValueMethod}";
            log.Warn(new IgnoredParameter("PValueMethod Asymptotic", reason));
        }
    }
}
