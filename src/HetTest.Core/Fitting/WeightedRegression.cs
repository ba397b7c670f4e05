using System.Runtime.CompilerServices;
using HetTest.Core.Modelling;
using HetTest.Core.Numerics;

namespace HetTest.Core.Fitting;

/// <summary>
/// Least squares with each row divided by its relative standard deviation. Residuals and coordinates are in the
/// design's unit.
/// </summary>
internal sealed class WeightedRegression
{
    private readonly ColumnBasis columns;
    private readonly double[] coordinates;
    private readonly double[]? roots;

    /// <param name="roots">One over each row's relative standard deviation; null if they are all the same.</param>
    public WeightedRegression(Design design, ColumnBasis unweighted, double[]? roots = null)
    {
        Design = design;
        this.roots = roots;
        columns = roots is null ? unweighted : unweighted.Scaled(roots);
        LogDeterminant = unweighted.Basis.LogDeterminant + (roots is null ? 0 : Basis.LogDeterminant);
        if (Basis == design.Mean)
        {
            Residuals = design.LeastSquares.Residuals;
            coordinates = design.LeastSquares.Coordinates;
            return;
        }
        Residuals = [.. design.LeastSquares.Response];
        if (roots is not null) Vectors.Multiply(Residuals, Residuals, roots);
        coordinates = Basis.Project(Residuals);
    }

    public Design Design { get; }

    public double[] Roots => field ??= roots ?? Vectors.Filled(Design.N, 1);

    public Basis Basis => columns.Basis;

    public double[] Residuals { get; }

    /// <summary>Of X′X, with all weights.</summary>
    public double LogDeterminant { get; }

    public double[] Leverage => Basis.Leverage();

    /// <summary>Each coefficient, in the units of the data, as a combination of the coordinates.</summary>
    public double[][] Map => field ??= RowMatrix.Scaled(columns.Map(), Unit);

    public string[] Terms => field ??= [.. Design.MeanColumns.Select(column => column.Name)];

    public double Unit => Design.LeastSquares.Unit;

    /// <summary>The unbiased estimate's root, for the weighted errors.</summary>
    public double ResidualDeviation => Vectors.Norm(Residuals) / Math.Sqrt(Design.N - Design.K);

    /// <param name="keepsZeros">Worth a second basis where sums over all pairs of columns will be taken.</param>
    public static WeightedRegression LeastSquares(Design design, bool keepsZeros) =>
        new(design, keepsZeros ? ColumnBasis.SparseMean(design) : ColumnBasis.Of(design.Mean));

    public double[] Coefficients() => Array.ConvertAll(columns.Coefficients(coordinates), value => value * Unit);

    /// <summary>What turns a row's weighted residual into the units of the data.</summary>
    [MethodImpl(Simd.Inline)]
    public double ScaleOf(int row) => Unit / RootWeightOf(row);

    /// <summary>In the units of the data.</summary>
    [MethodImpl(Simd.Hot)]
    public double[] FittedValues()
    {
        double[] fitted = Design.Frame.Numbers(Design.Formula.Response!);
        for (int row = 0; row < fitted.Length; row++) fitted[row] -= Residuals[row] * ScaleOf(row);
        return fitted;
    }

    /// <summary>As R's lm has it: weighted, and about zero if the model has no constant.</summary>
    public double RSquared()
    {
        double[] explained = (double[])coordinates.Clone();
        if (Design.HasIntercept)
        {
            double[] direction = DirectionOfConstant();
            Vectors.AddScaled(explained, -Vectors.Dot(explained, direction), direction);
        }
        double sumOfSquares = Design.K == 1 && Design.HasIntercept ? 0 : Vectors.Dot(explained, explained);
        return sumOfSquares / (sumOfSquares + Vectors.Dot(Residuals, Residuals));
    }

    /// <summary>With its constants, and with the common scale at its estimate.</summary>
    public double LogLikelihood(bool isRestricted)
    {
        double n = isRestricted ? Design.N - Design.K : Design.N;
        double logVariance = Math.Log(Vectors.Dot(Residuals, Residuals) / n) + 2 * Math.Log(Unit);
        double logWeights = IsWeighted ? 2 * RootWeights().Sum(Math.Log) : 0;
        double deviance = n * (Math.Log(2 * Math.PI) + logVariance + 1) - logWeights;
        return -(deviance + (isRestricted ? LogDeterminant : 0)) / 2;
    }

    private bool IsWeighted => roots is not null || Design.RootWeights is not null;

    [MethodImpl(Simd.Inline)]
    private double RootWeightOf(int row) => (roots?[row] ?? 1) * (Design.RootWeights?[row] ?? 1);

    private double[] RootWeights() => Design.Weighted([.. Roots]);

    /// <summary>The weighted constant column, in the basis and of length 1. The mean's own starts with it.</summary>
    private double[] DirectionOfConstant() =>
        Basis == Design.Mean ? [1, .. new double[Design.K - 1]] : RowMatrix.Direction(Basis.Project(RootWeights()));
}

/// <summary>An orthonormal basis of a model's columns, with the way back from coordinates to coefficients.</summary>
internal sealed class ColumnBasis(Basis basis, Func<double[], double[]> coefficients)
{
    // Up to here, sums over all pairs of columns cost less than a second basis.
    private const int FewColumns = 16;

    public Basis Basis => basis;

    public static ColumnBasis Of(Basis basis) => new(basis, coordinates => basis.Coefficients(coordinates));

    public static ColumnBasis SparseMean(Design design) => Sparse(design.Mean, design.MeanColumns, design.Weighted);

    public static ColumnBasis SparseVariance(Design design) =>
        Sparse(design.Variance, design.VarianceColumns, values => values);

    public double[] Coefficients(double[] coordinates) => coefficients(coordinates);

    /// <summary>Each coefficient as a combination of the coordinates.</summary>
    public double[][] Map() => RowMatrix.Of(coefficients, basis.Rank);

    /// <summary>A basis of these columns with their rows scaled. Zeros stay zeros.</summary>
    public ColumnBasis Scaled(double[] factors)
    {
        Basis scaled = basis.Scaled(factors);
        return new(scaled, coordinates => coefficients(scaled.Coefficients(coordinates)));
    }

    /// <summary>
    /// The same span, with as many zeros as can be kept. Taking the emptiest columns first keeps each level of a
    /// category within its own rows, whereas a constant that comes first spreads it over all of them.
    /// </summary>
    /// <param name="transform">What was done to each column before it went into <paramref name="dense"/>.</param>
    private static ColumnBasis Sparse(
        Basis dense,
        IReadOnlyList<ModelColumn> columns,
        Func<double[], double[]> transform)
    {
        if (columns.Count <= FewColumns) return Of(dense);
        int[] filled = [.. columns.Select(column => column.Values().Count(value => value != 0))];
        if (filled.Min() > dense.Rows / 2) return Of(dense);

        int[] order = [.. Enumerable.Range(0, columns.Count).OrderBy(j => filled[j])];
        Basis sparse = new(dense.Rows);
        foreach (int j in order)
        {
            // A nearly collinear column may pass in one order only.
            if (!sparse.TryAdd(transform(columns[j].Values()))) return Of(dense);
        }
        return new(sparse, coordinates =>
        {
            double[] values = sparse.Coefficients(coordinates);

            // Sorting by the columns' indices puts the values back in the model's order.
            Array.Sort((int[])order.Clone(), values);
            return values;
        });
    }
}
