using HetTest.Core.Calibration;
using HetTest.Core.Fitting;
using HetTest.Core.Modelling;
using HetTest.Core.Numerics;
using HetTest.Core.Sampling;
using HetTest.Core.Sampling.Kernels;
using HetTest.Core.Search.Spreads;

namespace HetTest.Core.Diagnostics.Spreads;

/// <summary>
/// Limits for spreads on few rows with normal errors. They invert the ratio of restricted likelihoods, divided by its
/// Bartlett factor. Weights are the multiples of the log variance's coefficients, without that of the constant.
/// </summary>
internal sealed class ProfileLikelihood
{
    private const int Replicates = 1000;

    // Rows, times columns squared, times variance columns.
    private const double MostWork = 2e6;

    private static readonly Objective Restricted = new(Power: 0, Total: 1, Restricted: true);
    private static readonly ChiSquaredDistribution ChiSquared = new(1);

    private readonly Design design;
    private readonly double[] residuals;
    private readonly Basis mean;
    private readonly Basis variance;
    private readonly double[][] map;
    private readonly double[] point;
    private readonly double minimum;
    private readonly Workload workload;
    private double[]? freeMinima;

    private ProfileLikelihood(Design design, ErrorSample errors, Basis variance, Workload workload)
    {
        this.design = design;
        this.variance = variance;
        this.workload = workload;
        mean = new(errors.Count);
        foreach (double[] column in errors.Mean) mean.TryAdd([.. column]);
        residuals = [.. errors.Residuals];
        mean.Project(residuals);
        map = RowMatrix.Of(axis => variance.Coefficients(axis), variance.Rank);
        (minimum, point) = Fit(variance.Columns, offset: null);
    }

    /// <summary>Null where it would take long, or some of the columns depend on others.</summary>
    public static ProfileLikelihood? IfAffordable(
        Design design,
        ErrorSample errors,
        List<TermValues> terms,
        Workload workload)
    {
        int p = terms.Sum(term => term.Width);
        if (errors.Count * Math.Pow(design.K + p, 2) * p > MostWork) return null;
        Basis variance = Basis.WithConstant(errors.Count);
        if (!terms.SelectMany(term => term.Dense()).All(column => variance.TryAdd([.. column]))) return null;
        ProfileLikelihood profile = new(design, errors, variance, workload);
        return double.IsFinite(profile.minimum) ? profile : null;
    }

    public double Estimate(double[] weights) => Bounded(Vectors.Dot(Direction(0, weights), point));

    public SpreadEstimate Ratio(double[] weights, double level)
    {
        double[] direction = Direction(0, weights);
        direction[0] = 0;
        return Limits(direction, SimulatedFactor(direction), level);
    }

    /// <param name="degrees">Those of the estimate, from which the factor follows as it does for one sample.</param>
    public SpreadEstimate Deviation(double[] weights, double degrees, double level) =>
        Limits(Direction(1, weights), factor: 1 + 1 / (3 * degrees), level);

    private static double Bounded(double value) =>
        Math.Max(LogVarianceFit.Lowest, Math.Min(-LogVarianceFit.Lowest, value));

    private double[] Direction(double constant, double[] weights) => RowMatrix.Combine([constant, .. weights], map);

    private SpreadEstimate Limits(double[] direction, double factor, double level)
    {
        double length = Vectors.Norm(direction);
        (double[] along, double[][] across) = Split(direction);
        double estimate = Bounded(Vectors.Dot(direction, point));
        double Statistic(double value) =>
            Math.Max(0, Fit(across, Array.ConvertAll(along, each => each * value / length)).Minimum - minimum) / factor;

        double critical = Math.Sqrt(ChiSquared.UpperCritical(1 - level));
        double Beyond(double value) => Math.Sqrt(Statistic(value)) - critical;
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
        return SpreadEstimate.OfLogVariances(estimate, Limit(-1), Limit(1), ChiSquared.UpperTail(Statistic(0)));
    }

    /// <summary>The column of a direction, and those left free when it is held. A free constant is first.</summary>
    private (double[] Along, double[][] Across) Split(double[] direction)
    {
        Basis axes = new(direction.Length);
        axes.TryAdd([.. direction]);
        foreach (int j in Sorting.Order(Array.ConvertAll(direction, Math.Abs)).Take(direction.Length - 1))
        {
            axes.TryAdd([.. direction.Select((_, other) => other == j ? 1.0 : 0)]);
        }
        double[][] columns = RowMatrix.Multiply(axes.Columns, variance.Columns);
        return (columns[0], [.. columns.Skip(1)]);
    }

    /// <summary>Where the likelihood only levels off, as a variance goes to zero, the last point will do.</summary>
    private (double Minimum, double[] Point) Fit(double[][] columns, double[]? offset)
    {
        LikelihoodFitter fitter = new(mean, variance, new(new(), columns, residuals.Length, offset), workload);
        bool hasMaximum = fitter.TryFit(Restricted, residuals, residuals);
        return (hasMaximum ? fitter.Minimum : fitter.ValueAtEstimate(Restricted), fitter.Point);
    }

    /// <summary>
    /// The likelihood ratio's mean over samples of constant variance. Samples from the fit would understate it just
    /// where chance has made the fit extreme. The score statistic, whose mean is 1, is a control variate.
    /// </summary>
    private double SimulatedFactor(double[] direction)
    {
        (double[] along, double[][] across) = Split(direction);
        (SampleBlock block, double[] held) = Simulate(across);
        double[] free = freeMinima ??= Simulate(variance.Columns).Minima;
        double Ratio(Sample sample) => held[sample.Index] - free[sample.Index];
        Sample[] fitted = Array.FindAll(block.Samples, sample => double.IsFinite(Ratio(sample)));
        double factor = fitted.Sum(Ratio) / fitted.Sum(ScoreStatistic(block.Design, Ordered(along)));
        return factor > 1 ? factor : 1;
    }

    /// <summary>The square of Σ l r² / Σ r², for l of length 1, standardized by its exact moments.</summary>
    private Func<Sample, double> ScoreStatistic(Design simulated, double[] l)
    {
        Basis alone = new(l.Length);
        alone.TryAdd([.. l]);
        double[] h = simulated.Leverage;
        double m = simulated.N - simulated.K;
        double trace = Vectors.Sum(l) - Vectors.Dot(l, h);
        double ofHat = HatProducts.SquaredForm(simulated.Mean, alone, workload)[0];
        double traceOfSquare = 1 - 2 * Vectors.Dot(Vectors.Product(l, l), h) + ofHat;
        double ofShare = 2 * (m * traceOfSquare - trace * trace) / (m * m * (m + 2));
        return sample =>
        {
            double share = Vectors.Dot(Vectors.Product(l, sample.Residuals), sample.Residuals) / sample.SumOfSquares;
            return Math.Pow(share - trace / m, 2) / ofShare;
        };
    }

    /// <summary>In the order of the residuals' sizes, so that the order of the rows cannot move a limit.</summary>
    private double[] Ordered(double[] column) =>
        SpreadTerm.Pick(column, Sorting.Order(Array.ConvertAll(residuals, Math.Abs)));

    /// <summary>The same samples at every call, and the objective's minimum in each; NaN where it has none.</summary>
    /// <param name="columns">Of the variance, with the constant first.</param>
    private (SampleBlock Block, double[] Minima) Simulate(double[][] columns)
    {
        workload.ThrowIfCancelled();
        Design simulated = design.OfColumns(mean.Columns.Select(Ordered), columns.Select(Ordered));
        Objective reml = Objective.Reml(simulated.N, simulated.K);
        SampleBlock block = new(simulated, Replicates, workload);
        block.Draw(new DistributedErrors(Vectors.Filled(simulated.N, 1)), Simulator.DefaultSeed, 0, Replicates);
        if (simulated.P == 0) return (block, [.. block.Samples.Select(each => reml.Value(each.SumOfSquares, 0, 0))]);

        LaneClimber climber = new(block, reml);
        climber.Climb();
        double Minimum(int sample) => climber.HasConverged(sample) ? climber.Minimum(sample) : double.NaN;
        return (block, [.. Enumerable.Range(0, Replicates).Select(Minimum)]);
    }
}
