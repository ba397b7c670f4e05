using HetTest.Core.Fitting.Sandwiches;
using HetTest.Core.Modelling;
using HetTest.Core.Numerics;

namespace HetTest.Core.Fitting.Robust;

/// <summary>
/// A design's robust fit, in the units of the data. Its variance is scaled to be that of the errors if they are normal,
/// and its covariances are those of an M-estimator (Huber, 1981, section 7.6), which hold if they are not Student's.
/// </summary>
internal sealed class RobustEstimate
{
    private const double Tolerance = 1e-5;

    // Huber's bound for a row whose leverage is a risk.
    private const double RiskyLeverage = 0.2;

    // A row that all but decides a coefficient needs only half the evidence against it.
    private const double IsolatedLeverage = 0.9;

    private const int MostUnmaskings = 3;
    private const int ManyRows = 300_000;

    private readonly Design design;
    private readonly Func<double[], double[]> meanCoefficients;
    private readonly double[] varianceUnits;

    public RobustEstimate(Design design, Workload workload)
    {
        Design ofTerms = design.UsesFittedValues ? design.WithVarianceTerms([]) : design;
        RequireRows(ofTerms);

        (double[][] mean, meanCoefficients) = MeanColumns(design);
        double[][] variance = [.. ofTerms.VarianceColumns.Select(column => column.Values())];
        varianceUnits = Array.ConvertAll(variance, column => Vectors.Rescale(column));

        RobustRows rows = new(design.Frame, design.Formula);
        Workload.Reclaim(design.N);
        Fit = WithoutBadLeverage(rows, new(mean, variance, design.Function, design.UsesFittedValues), workload);
        for (int row = 0; row < design.N; row++)
        {
            // Nothing tells the variance of a row that has a mean and a variance to itself, or one that overflows.
            double leverage = Math.Min(Fit.Mean.Leverage[row], Fit.Variance.Leverage[row]);
            if (leverage >= Design.LeverageOne || Fit.Precisions[row] == 0) throw MaximumCheck.Failure(design, row);
        }

        // This one judges the fit's own fitted values as a variance predictor, and not those of least squares.
        this.design = design.UsesFittedValues ? design.WithFittedValues(FittedValues()) : design;
    }

    public Design Design => design;

    public RobustFit Fit { get; }

    private double Unit => Fit.Rows.Unit;

    private bool IsPower => design.Function.Kind == VarianceKind.Power;

    public static void RequireRows(Design design) =>
        design.RequireRows(design.K + design.P + 2, "a robust fit of this model");

    public double[] FittedValues()
    {
        double[] fitted = Fit.Means();
        Vectors.Scale(fitted, Unit);
        return fitted;
    }

    /// <summary>Of each row's error, with its weight.</summary>
    public double[] Deviations() => Array.ConvertAll(Fit.Precisions, value => Unit / value / StudentErrors.NormalScale);

    public double LogLikelihood() => design.N * (StudentErrors.LogPeak - Math.Log(Unit)) - Fit.Deviance() / 2;

    /// <summary>That of weighted least squares with the fit's last weights.</summary>
    public double RSquared()
    {
        (double[] roots, double[] values) = (Fit.MeanRoots, Fit.Rows.Values);
        double Sum(Func<int, double> term) => Enumerable.Range(0, design.N).Sum(i => roots[i] * roots[i] * term(i));
        double Square(double value) => value * value;
        double center = design.HasIntercept ? Sum(i => values[i]) / Vectors.Dot(roots, roots) : 0;
        return Math.Max(0, 1 - Sum(i => Square(values[i] - Fit.Fitted[i])) / Sum(i => Square(values[i] - center)));
    }

    /// <summary>Weighted least squares with the fit's last weights, from which a sandwich can be made.</summary>
    public WeightedRegression Regression()
    {
        double[] roots = design.Unweighted([.. Fit.MeanRoots]);
        return new(design, ColumnBasis.SparseMean(design), roots);
    }

    /// <summary>The factor of a sandwich's covariance, with a bread that allows for estimated weights.</summary>
    public double[][] FactorOf(Sandwich sandwich, WeightedRegression regression)
    {
        double inflation = Average(StudentErrors.Weight) / Average(PsiSlope);
        return RowMatrix.Scaled(sandwich.FactorOf(regression.Map, regression), inflation);
    }

    /// <param name="factor">Null for the classical covariance.</param>
    public Estimates Mean(double[][]? factor, double[] degrees)
    {
        double[] InDataUnits(double[] beta) => Array.ConvertAll(meanCoefficients(beta), value => value * Unit);

        double psiSquare = Average(q => StudentErrors.Weight(q) * StudentErrors.Weight(q) * q);
        double deviation = Math.Sqrt(Average(StudentErrors.Weight) * psiSquare) / Average(PsiSlope);
        factor ??= RowMatrix.Scaled(RowMatrix.Of(c => InDataUnits(Fit.Mean.Coefficients(c)), design.K), deviation);
        string[] terms = [.. design.MeanColumns.Select(column => column.Name)];
        return new(terms, InDataUnits(Fit.Beta), factor, degrees);
    }

    public FittedVariance Variance()
    {
        VarianceFunction function = design.Function;
        double logScale = 2 * Math.Log(Unit / StudentErrors.NormalScale);
        double[] gamma = VarianceInDataUnits([.. Fit.Gamma], logScale);
        if (!function.IsLinear) gamma[0] += logScale;

        // Few rows understate the variance of so skewed a score, so normal errors' is the least that is believed.
        const double NormalDeviation = 1.52;
        double excessSquare = Average(q => StudentErrors.Excess(q) * StudentErrors.Excess(q));
        double deviation = Math.Max(NormalDeviation, Math.Sqrt(excessSquare) / Average(ExcessSlope));
        double[][] map = RowMatrix.Of(c => VarianceInDataUnits(Fit.Variance.Coefficients(c), logScale), gamma.Length);

        string[] terms = [.. design.VarianceColumns.Select(column => column.Name)];
        double[][] factor = RowMatrix.Scaled(map, deviation);

        // The spread of so skewed a score is itself known only as well as a third of the rows would tell a variance.
        double degrees = (design.N - design.K) / 3.0;
        Estimates estimates = new(terms, gamma, factor, Vectors.Filled(gamma.Length, degrees));
        (double least, double most) = Vectors.Range(Fit.Rho);
        return new(function, design.UsesFittedValues, estimates)
        {
            Range = (function.Scaled(least, logScale), function.Scaled(most, logScale)),
        };
    }

    /// <summary>
    /// With the way from their coefficients to X's. On many rows the design's basis spares a copy of X. It will not do
    /// with weights, with a typo that has cost the other rows their digits, or where steps in time are to be read off.
    /// </summary>
    private static (double[][], Func<double[], double[]>) MeanColumns(Design design)
    {
        bool mayShare = design.N > ManyRows && design.Frame.Data.Model is { Weight: null, OrderBy: null };
        if (mayShare && design.Mean.Columns.All(column => Vectors.MaxAbs(column) < IsolatedLeverage))
        {
            return (design.Mean.Columns, coordinates => design.Mean.Coefficients(coordinates));
        }

        double[][] columns = [.. design.MeanColumns.Select(column => column.Values())];
        double[] units = Array.ConvertAll(columns, column => Vectors.Rescale(column));
        return (columns, beta => [.. beta.Select((value, j) => value / units[j])]);
    }

    /// <summary>
    /// A typo in a predictor drags the fit through its own row, where no residual shows it. So the rows of highest
    /// leverage are left out on trial, and stay out if they are likelier as gross errors.
    /// </summary>
    private static RobustFit WithoutBadLeverage(RobustRows rows, RobustModel model, Workload workload)
    {
        RobustFit best = RobustFit.FromScratch(rows, model, new bool[rows.Count], Tolerance, workload);
        for (int round = 0; round < MostUnmaskings; round++)
        {
            double highest = Math.Max(Vectors.MaxAbs(best.Mean.Leverage), Vectors.MaxAbs(best.Variance.Leverage));
            double risky = Math.Max(RiskyLeverage, 3.0 * Math.Max(best.Mean.Rank, best.Variance.Rank) / rows.Count);
            if (highest < risky) break;

            IEnumerable<double> leverage = best.Mean.Leverage.Zip(best.Variance.Leverage, Math.Max);
            bool[] isLeftOut = [.. best.IsLeftOut.Zip(leverage, (was, h) => was || h >= Math.Max(risky, highest / 2))];
            RobustFit trial = RobustFit.FromScratch(rows, model, isLeftOut, Tolerance, workload);
            double suspicion = highest > IsolatedLeverage ? StudentErrors.GrossDeviance / 2 : 0;
            if (!(trial.Deviance() < best.Deviance() + suspicion)) break;

            best = trial;
        }
        return best;
    }

    /// <summary>ψ′(t), for ψ(t) = t times the weight.</summary>
    private static double PsiSlope(double q) =>
        StudentErrors.Weight(q) * (StudentErrors.Degrees - q) / (StudentErrors.Degrees + q);

    /// <summary>How fast the excess falls as the log variance rises.</summary>
    private static double ExcessSlope(double q)
    {
        const double Nudge = 1e-4;
        return (StudentErrors.Excess(q * (1 + Nudge)) - StudentErrors.Excess(q)) / Nudge;
    }

    /// <summary>Of a function of the squared residuals, over the ordinary rows and their degrees of freedom.</summary>
    private double Average(Func<double, double> function)
    {
        double sum = 0;
        double count = 0;
        for (int i = 0; i < design.N; i++)
        {
            double share = Fit.Ordinariness(i) * Fit.Freedom(i);
            sum += share * function(Fit.Squares[i]);
            count += share;
        }
        return sum / count;
    }

    /// <summary>Converts γ in place, but for what the response's unit adds to a log variance.</summary>
    private double[] VarianceInDataUnits(double[] gamma, double logScale)
    {
        for (int j = 0; j < varianceUnits.Length; j++) gamma[j] /= varianceUnits[j];
        if (design.UsesFittedValues && IsPower) gamma[0] -= gamma[^1] * Math.Log(Unit);
        if (design.UsesFittedValues && !IsPower) gamma[^1] /= Unit;
        if (design.Function.IsLinear) Vectors.Scale(gamma, design.Function.Scaled(1, logScale));
        return gamma;
    }
}
