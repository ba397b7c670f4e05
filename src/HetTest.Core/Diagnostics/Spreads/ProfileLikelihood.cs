using HetTest.Core.Calibration;
using HetTest.Core.Fitting;
using HetTest.Core.Modelling;
using HetTest.Core.Numerics;
using HetTest.Core.Sampling;
using HetTest.Core.Sampling.Kernels;
using HetTest.Core.Search.Spreads;

namespace HetTest.Core.Diagnostics.Spreads;

/// <summary>
/// Limits for a ratio of spreads on few rows with normal errors. They invert the ratio of restricted likelihoods,
/// divided by its Bartlett factor, which is that ratio's mean over samples simulated from the fit.
/// </summary>
internal sealed class ProfileLikelihood
{
    private const int Replicates = 2000;
    private const int BlockSize = 50;

    // The fit that is simulated keeps each log variance within this of the mean, since a wilder one is mostly chance.
    private const double Moderate = 3;

    // Rows, times columns squared, times variance columns.
    private const double MostWork = 2e6;

    private readonly Design design;
    private readonly Objective objective;
    private readonly double[] residuals;
    private readonly Basis mean;
    private readonly Basis variance;
    private readonly double[][] z;
    private readonly double[][] map;
    private readonly double[] point;
    private readonly double minimum;
    private readonly Workload workload;

    private ProfileLikelihood(Design design, ErrorSample errors, Basis variance, Workload workload)
    {
        this.design = design;
        this.variance = variance;
        this.workload = workload;
        mean = new(errors.Count);
        foreach (double[] column in errors.Mean) mean.TryAdd([.. column]);
        residuals = [.. errors.Residuals];
        mean.Project(residuals);
        objective = Objective.Reml(errors.Count, mean.Rank);
        z = [.. variance.Columns.Skip(1)];
        map = RowMatrix.Of(axis => variance.Coefficients(axis), variance.Rank);
        (minimum, point) = Fit(z, offset: null);
    }

    /// <summary>Null where it would take long, or some of the columns depend on others.</summary>
    public static ProfileLikelihood? IfAffordable(
        Design design,
        ErrorSample errors,
        List<TermValues> terms,
        Workload workload)
    {
        int p = terms.Sum(term => term.Width);
        if (errors.Count * Math.Pow(errors.Mean.Length + p, 2) * p > MostWork) return null;
        Basis variance = Basis.WithConstant(errors.Count);
        if (!terms.SelectMany(term => term.Dense()).All(column => variance.TryAdd([.. column]))) return null;
        ProfileLikelihood profile = new(design, errors, variance, workload);
        return double.IsFinite(profile.minimum) ? profile : null;
    }

    /// <param name="weights">The multiple of each column's coefficient.</param>
    public double Estimate(double[] weights) => Bounded(Vectors.Dot(Direction(weights), point));

    public SpreadEstimate Ratio(double[] weights, double level)
    {
        double[] direction = Direction(weights);
        double length = Vectors.Norm(direction);
        double[] along = RowMatrix.Combine(RowMatrix.Direction(direction), z);
        double[][] across = Across(direction);
        double estimate = Estimate(weights);
        double Excess(double value) =>
            Math.Max(0, Fit(across, Array.ConvertAll(along, each => each * value / length)).Minimum - minimum);

        double factor = BartlettFactor(across);
        ChiSquaredDistribution chiSquared = new(1);
        double critical = Math.Sqrt(factor * chiSquared.UpperCritical(1 - level));
        double Beyond(double value) => Math.Sqrt(Excess(value)) - critical;
        double Limit(int side)
        {
            double near = estimate;
            for (double reach = 2 * length * critical; near * side < -LogVarianceFit.Lowest; reach *= 2)
            {
                double far = Bounded(estimate + side * reach);
                if (Beyond(far) > 0) return Crossing.Between(Beyond, near, far);
                near = far;
            }
            return side * double.PositiveInfinity;
        }
        return SpreadEstimate.OfLogVariances(estimate, Limit(-1), Limit(1), chiSquared.UpperTail(Excess(0) / factor));
    }

    private static double Within(double bound, double value) => Math.Max(-bound, Math.Min(bound, value));

    private static double Bounded(double value) => Within(-LogVarianceFit.Lowest, value);

    private double[] Direction(double[] weights) => [.. RowMatrix.Combine([0, .. weights], map).Skip(1)];

    /// <summary>The columns that are left free when the estimate in one direction is held.</summary>
    private double[][] Across(double[] direction)
    {
        Basis axes = new(z.Length);
        axes.TryAdd([.. direction]);
        foreach (int j in Sorting.Order(Array.ConvertAll(direction, Math.Abs)).Take(z.Length - 1))
        {
            axes.TryAdd([.. direction.Select((_, other) => other == j ? 1.0 : 0)]);
        }
        return [.. axes.Columns.Skip(1).Select(axis => RowMatrix.Combine(axis, z))];
    }

    /// <summary>Where the likelihood only levels off, as a variance goes to zero, the last point will do.</summary>
    private (double Minimum, double[] Point) Fit(double[][] columns, double[]? offset)
    {
        LikelihoodFitter fitter = new(mean, variance, new(new(), columns, residuals.Length, offset), workload);
        bool hasMaximum = fitter.TryFit(objective, residuals, residuals);
        return (hasMaximum ? fitter.Minimum : fitter.ValueAtEstimate(objective), fitter.Point);
    }

    private double BartlettFactor(double[][] across)
    {
        double[] held = Minima(across);
        double[] ratios = [.. held.Zip(FreeMinima, (first, second) => first - second).Where(double.IsFinite)];
        return ratios.Length == 0 ? 1 : Math.Max(1, ratios.Average());
    }

    private double[] FreeMinima => field ??= Minima(z);

    /// <summary>In the order of the residuals' sizes, so that the order of the rows cannot move a limit.</summary>
    private int[] Order => field ??= Sorting.Order(Array.ConvertAll(residuals, Math.Abs));

    /// <summary>
    /// The objective's minimum in each simulated sample; NaN where it has none. Dividing the mean's columns by the
    /// fitted standard deviations makes the fit's own variances constant, from which the kernels climb.
    /// </summary>
    private double[] Minima(double[][] columns)
    {
        double[] Ordered(double[] column) => Array.ConvertAll(Order, row => column[row]);
        double[] roots = Array.ConvertAll(RowMatrix.Combine(point, z), log => Math.Exp(-Within(Moderate, log) / 2));
        IEnumerable<double[]> weighted = mean.Columns.Select(x => Vectors.Product(x, roots));
        Design simulated = design.OfColumns(weighted.Select(Ordered), columns.Select(Ordered));
        SampleBlock block = new(simulated, BlockSize, workload);
        LaneClimber? climber = columns.Length > 0 ? new(block, objective) : null;
        DistributedErrors normal = new(Vectors.Filled(residuals.Length, 1));

        double[] minima = new double[Replicates];
        for (int first = 0; first < minima.Length; first += BlockSize)
        {
            workload.ThrowIfCancelled();
            block.Draw(normal, Simulator.DefaultSeed, first, BlockSize);
            climber?.Climb();
            for (int i = 0; i < BlockSize; i++)
            {
                minima[first + i] = climber is null ? objective.Power * Math.Log(block.Samples[i].SumOfSquares)
                    : climber.HasConverged(i) ? climber.Minimum(i)
                    : double.NaN;
            }
        }
        return minima;
    }
}
