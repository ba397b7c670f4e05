using HetTest.Core.Calibration;
using HetTest.Core.Methods;
using HetTest.Core.Modelling;
using HetTest.Core.Sampling;
using HetTest.Core.Search;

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
internal sealed record Judgement(
    Verdict Verdict,
    IReadOnlyList<Caveat> Caveats,
    IReadOnlyList<int> OutlierRows,
    Spread? Spread)
{
    /// <summary>The best answer, which is Auto's where the verdict is inconclusive.</summary>
    public bool FindsChange { get; init; } = Verdict == Verdict.Heteroskedastic;

    /// <summary>The second opinion; null where there is none.</summary>
    public double? AutoPValue { get; init; }

    /// <summary>Whether the test may have been misled, so that the second opinion counts.</summary>
    public bool IsDoubted { get; init; }

    public Direction Direction { get; init; }

    public string? Finding => Spread?.Finding(isCertain: FindsChange);
}

/// <summary>
/// Gives the tests on one observed response their verdicts. A verdict follows the test's own p-value, unless a caveat
/// applies to the test and Auto, asked the same question, disagrees.
/// </summary>
internal sealed class Judge(Design design, Lazy<Diagnosis> alongPredictors, MethodOptions options, double alpha)
{
    private readonly Dictionary<Direction, Diagnosis> diagnoses = [];

    public Judgement Decide(Method method, PreparedTest test, Significance significance)
    {
        Direction direction = DirectionOf(method);
        if (!diagnoses.TryGetValue(direction, out Diagnosis? diagnosis))
        {
            diagnoses[direction] = diagnosis = DiagnosisAlong(direction);
        }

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
        return new(verdict, told, diagnosis.OutlierRows, spread)
        {
            FindsChange = rejects != isOverruled,
            AutoPValue = autoPValue,
            IsDoubted = isDoubted,
            Direction = direction,
        };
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
        if (design.Frame.Data.Request.OrderBy is not null) return Direction.Order;
        return design.P > 1 ? Direction.FittedValues : Direction.VariancePredictors;
    }

    private Diagnosis DiagnosisAlong(Direction direction)
    {
        Diagnosis diagnosis = alongPredictors.Value;
        Diagnosis Along(string name, Func<double[]> values) =>
            diagnosis.Along(_ => SpreadAxes.Along(new(name, values)));
        Design rows = diagnosis.Design;
        return direction switch
        {
            Direction.FittedValues => diagnosis.Along(SpreadAxes.OfFittedValues),
            Direction.Order => Along(rows.Frame.Data.Request.OrderBy!, () => rows.Frame.OrderValues()!),
            Direction.EarlierErrors => Along("the size of the errors just before", () => EarlierSizes(rows)),
            _ => diagnosis,
        };
    }

    /// <summary>For each row, the sum of the sizes of the last residuals.</summary>
    private double[] EarlierSizes(Design design)
    {
        int[] rows = RowOrder.IfGiven(design)?.Rows ?? [.. Enumerable.Range(0, design.N)];
        double typical = Math.Sqrt(design.LeastSquares.SumOfSquares / design.N);
        double SizeAt(int place) => place < 0 ? typical : Math.Abs(design.LeastSquares.Residuals[rows[place]]);
        double[] sizes = new double[design.N];
        for (int place = 0; place < rows.Length; place++)
        {
            for (int lag = 1; lag <= options.Lag; lag++) sizes[rows[place]] += SizeAt(place - lag);
        }
        return sizes;
    }
}
