using HetTest.Core.Fitting.Sandwiches;
using HetTest.Core.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace HetTest.Core.Fitting.Hypotheses;

internal sealed record WaldStatistic(double Value, FDistribution Null);

/// <summary>
/// Wald's test of q restrictions Rβ = r: F = (Rβ − r)′(R V R′)⁻¹(Rβ − r)/q. The restrictions are first made
/// orthonormal among the regression's coordinates. That leaves F as it is, and R V R′ is then near singular only if
/// the residuals make it so, whatever the units and origins of the predictors.
/// </summary>
internal sealed class WaldTest
{
    // The ratio of standard errors below which one is taken for the rounding of a zero.
    private const double Singular = 1e-10;

    private readonly WeightedRegression regression;
    private readonly Vector<double> discrepancies;

    public WaldTest(WeightedRegression regression, IReadOnlyList<Restriction> restrictions)
    {
        this.regression = regression;
        RequireIndependence(restrictions, regression.Terms);
        Combinations = RowMatrix.Multiply([.. restrictions.Select(equation => equation.Weights)], regression.Map);
        double[] coefficients = regression.Coefficients();
        double Discrepancy(Restriction equation, int i) =>
            (Vectors.Dot(equation.Weights, coefficients) - equation.Value) / RowMatrix.Length(Combinations[i]);

        var qr = Matrix<double>.Build.DenseOfColumnArrays(Combinations.Select(RowMatrix.Direction)).QR();
        Orthonormal = qr.Q.ToColumnArrays();
        var given = Vector<double>.Build.DenseOfEnumerable(restrictions.Select(Discrepancy));
        discrepancies = qr.R.Transpose().Solve(given);
    }

    /// <summary>The left side of each restriction, as a combination of the coordinates.</summary>
    public double[][] Combinations { get; }

    /// <summary>An orthonormal basis of the <see cref="Combinations"/>.</summary>
    public double[][] Orthonormal { get; }

    private int Count => Combinations.Length;

    /// <param name="sandwich">Null for the classical covariance.</param>
    public WaldStatistic Evaluate(Sandwich? sandwich, bool usesSatterthwaite, Workload workload)
    {
        if (sandwich?.ClusterCount <= Count) throw TooFewFor(sandwich);
        double statistic = SquaredDistance(sandwich) / Count;
        if (sandwich is null) return new(statistic, new(Count, regression.Design.N - regression.Design.K));
        if (!usesSatterthwaite && !sandwich.IsPrewhitened) return new(statistic, new(Count, sandwich.Degrees));

        // Hotelling's T²: a covariance that rests on few degrees of freedom is noisier in several directions at once.
        double degrees = usesSatterthwaite
            ? new SandwichDegrees(regression, workload).OfAll(Orthonormal)
            : sandwich.Degrees;
        double left = degrees - Count + 1;
        return left > 0 ? new(statistic * left / degrees, new(Count, left)) : throw TooFewFor(sandwich);
    }

    private static void RequireIndependence(IReadOnlyList<Restriction> restrictions, string[] names)
    {
        Basis earlier = new(names.Length);
        foreach (Restriction restriction in restrictions)
        {
            if (earlier.TryAdd((double[])restriction.Weights.Clone())) continue;
            throw new HetTestException(
                ErrorId.SingularRestriction,
                $"The restriction {Wording.Quote(restriction.Describe(names))} follows from the others, " +
                "or contradicts them. Leave it out.");
        }
    }

    private double SquaredDistance(Sandwich? sandwich)
    {
        if (sandwich is null) return Math.Pow(discrepancies.L2Norm() / regression.ResidualDeviation, 2);
        var spread = Matrix<double>.Build.DenseOfRowArrays(sandwich.FactorOf(Orthonormal, regression)).Svd();
        if (spread.S.Minimum() > Singular * Math.Max(spread.S.Maximum(), regression.ResidualDeviation))
        {
            return Math.Pow(spread.U.TransposeThisAndMultiply(discrepancies).PointwiseDivide(spread.S).L2Norm(), 2);
        }
        string cause = sandwich.ClusterCount is null
            ? "it rests on rows that the model fits exactly, such as a level whose values are all the same"
            : "its terms vary in too few clusters";
        throw new HetTestException(
            ErrorId.SingularRestriction,
            $"The residuals give some part of the hypothesis no variance: {cause}. Merge levels, or test fewer terms.");
    }

    private HetTestException TooFewFor(Sandwich sandwich)
    {
        string restrictions = Wording.Count(Count, "restriction");
        if (sandwich.ClusterCount is not { } clusters)
        {
            return new(ErrorId.TooFewRows, $"Too few rows to test {restrictions} at once. Test fewer, or add rows.");
        }
        return new(
            ErrorId.TooFewClusters,
            $"Too few clusters: these {clusters} cannot test {restrictions} at once. " +
            "Test fewer, or give -Cluster a column that divides the rows more finely.");
    }
}
