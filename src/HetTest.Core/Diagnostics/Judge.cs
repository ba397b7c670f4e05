using HetTest.Core.Calibration;
using HetTest.Core.Methods;
using HetTest.Core.Methods.Mending;
using HetTest.Core.Modelling;
using HetTest.Core.Sampling;

namespace HetTest.Core.Diagnostics;

/// <summary>The names are those that scripts see.</summary>
internal enum Verdict
{
    NoEvidence,
    Heteroskedastic,
    Inconclusive,
}

/// <summary>Along what a test looks for a change.</summary>
internal enum Direction
{
    VariancePredictors,
    FittedValues,
    Order,

    /// <summary>The size of the errors before, which is another question than Auto's.</summary>
    EarlierErrors,
}

/// <summary>How far one test's answer can be trusted.</summary>
/// <param name="Spread">Null where there is no evidence.</param>
/// <param name="AutoPValue">The second opinion; null where there is none.</param>
/// <param name="IsDoubted">Whether the test may have been misled, so that the second opinion counts.</param>
internal sealed record Judgement(
    Verdict Verdict,
    IReadOnlyList<Caveat> Caveats,
    IReadOnlyList<int> OutlierRows,
    Spread? Spread,
    double? AutoPValue,
    bool IsDoubted,
    Direction Direction)
{
    public string? Finding => Spread?.Finding(isCertain: Verdict == Verdict.Heteroskedastic);
}

/// <summary>
/// Gives the tests on one observed response their verdicts. A verdict follows the test's own p-value, unless a caveat
/// applies to the test and Auto, asked the same question, disagrees.
/// </summary>
internal sealed class Judge(Sample observed, MethodOptions options, double alpha)
{
    private const int ManyRows = 5000;

    private readonly Dictionary<Direction, Lazy<Diagnosis>> diagnoses = [];

    private Design Design => observed.Block.Design;

    /// <summary>Lets another thread diagnose a large design while the methods are computed.</summary>
    public void Anticipate(IReadOnlyList<Method> methods, Workload workload)
    {
        // Auto's own work is most of the diagnosis.
        bool hasAuto = methods.Any(method => method.Name == Catalogue.Auto);
        if (Design.N < ManyRows || hasAuto || !Design.HasVariancePredictors) return;
        if (!methods.Any(method => DirectionOf(method) == Direction.VariancePredictors)) return;
        diagnoses[Direction.VariancePredictors] = workload.Ahead(aside => Diagnosis.Of(Design, aside));
    }

    public Judgement Decide(Method method, PreparedTest test, Significance significance)
    {
        Direction direction = DirectionOf(method);
        if (!diagnoses.TryGetValue(direction, out Lazy<Diagnosis>? pending))
        {
            pending = new(() => new(observed, AxesOf(direction), test as Auto));
            diagnoses.Add(direction, pending);
        }
        Diagnosis diagnosis = pending.Value;
        bool rejects = significance.PValue <= alpha;
        IEnumerable<Caveat?> found = [.. diagnosis.Signs, diagnosis.OtherShapeAt(alpha)];
        List<Caveat> signs = [.. found.OfType<Caveat>().Where(caveat => Misleads(caveat, method, significance))];

        bool hasSecondOpinion = test is not Auto && direction != Direction.EarlierErrors;
        double? autoPValue = hasSecondOpinion ? diagnosis.AutoPValue : null;
        bool isDoubted = autoPValue is not null && signs.Count > 0;
        bool mayBeFalseAlarm = rejects && autoPValue > alpha;
        bool mayHaveMissed = !rejects && autoPValue <= alpha && CouldHaveFound(method);
        bool isOverruled = isDoubted && (mayBeFalseAlarm || mayHaveMissed);
        Verdict own = rejects ? Verdict.Heteroskedastic : Verdict.NoEvidence;
        Verdict verdict = isOverruled ? Verdict.Inconclusive : own;

        Spread? spread = verdict == Verdict.NoEvidence ? null : diagnosis.Spread;
        List<Caveat> told = signs.FindAll(caveat => caveat.IsClear);
        if (isOverruled && told.Count == 0) told = signs;
        return new(verdict, told, diagnosis.OutlierRows, spread, autoPValue, isDoubted, direction);
    }

    private static bool Misleads(Caveat caveat, Method method, Significance significance)
    {
        bool resamples = significance.Simulation?.Method is PValueMethod.Bootstrap or PValueMethod.Permutation;
        return caveat switch
        {
            HeavyTails => method.AssumesNormality && !resamples,
            Outliers => !method.ResistsOutliers,
            OtherShape => !method.Parameters.HasFlag(MethodParameters.Lag),
            _ => true,
        };
    }

    /// <summary>A one-sided test does not miss a change on its other side.</summary>
    private bool CouldHaveFound(Method method) =>
        !method.Parameters.HasFlag(MethodParameters.Alternative) || options.Alternative == Alternative.TwoSided;

    /// <summary>As <see cref="RowOrder"/> chooses, for the ordered tests.</summary>
    private Direction DirectionOf(Method method)
    {
        if (method.Parameters.HasFlag(MethodParameters.Lag)) return Direction.EarlierErrors;
        if (!method.Parameters.HasFlag(MethodParameters.VariancePredictor)) return Direction.FittedValues;
        if (!method.Parameters.HasFlag(MethodParameters.OrderBy)) return Direction.VariancePredictors;
        if (Design.Frame.Data.Request.OrderBy is not null) return Direction.Order;
        return Design.P > 1 ? Direction.FittedValues : Direction.VariancePredictors;
    }

    private SpreadAxes AxesOf(Direction direction) => direction switch
    {
        Direction.FittedValues => SpreadAxes.OfFittedValues(Design),
        Direction.Order => SpreadAxes.Along(new(Design.Frame.Data.Request.OrderBy!, () => Design.Frame.OrderValues()!)),
        Direction.EarlierErrors => SpreadAxes.Along(new("the size of the errors just before", EarlierSizes)),
        _ => SpreadAxes.OfVariancePredictors(Design),
    };

    /// <summary>For each row, the sum of the sizes of the last residuals.</summary>
    private double[] EarlierSizes()
    {
        int[] rows = RowOrder.IfGiven(Design)?.Rows ?? [.. Enumerable.Range(0, Design.N)];
        double typical = Math.Sqrt(observed.SumOfSquares / Design.N);
        double SizeAt(int place) => place < 0 ? typical : Math.Abs(observed.Residuals[rows[place]]);
        double[] sizes = new double[Design.N];
        for (int place = 0; place < rows.Length; place++)
        {
            for (int lag = 1; lag <= options.Lag; lag++) sizes[rows[place]] += SizeAt(place - lag);
        }
        return sizes;
    }
}
