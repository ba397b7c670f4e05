using HetTest.Core.Fitting;
using HetTest.Core.Modelling;
using HetTest.Core.Numerics;
using HetTest.Core.Search.Curves;

namespace HetTest.Core.Search;

/// <summary>A robust fit of one response, rid of the curves and correlation that pass for changing variance.</summary>
/// <param name="Basis">Orthonormal columns: the design's, and then the curves'.</param>
internal sealed record MeanFit(double[][] Basis, double[] Leverage, StudentFit Fit, IReadOnlyList<FoundCurve> Curves)
{
    public SpreadScores Scoring { get; } = new(Leverage);

    /// <summary>Null unless serial correlation was removed.</summary>
    public Whitening? Whitening { get; init; }

    /// <summary>Null unless a predictor seems to be mistyped in one row.</summary>
    public StrayRow? Stray { get; init; }

    /// <inheritdoc cref="CurvedFit.LacksFit"/>
    public bool LacksFit { get; init; }

    /// <summary>What was allowed for, such as "a curve in x".</summary>
    public List<string> Allowances => Whitening is null
        ? FoundCurve.Describe(Curves)
        : [$"serial correlation along {Whitening.Order.Name}", .. FoundCurve.Describe(Curves)];
}

/// <summary>A row that has a column to itself, since it alone would bend the mean.</summary>
/// <param name="Residual">From the fit of the other rows.</param>
internal sealed record StrayRow(int Index, double Residual);

/// <summary>Makes the <see cref="MeanFit"/> of any response on one design, from any thread.</summary>
internal sealed class MeanSearch
{
    // The rows on which curves are fitted and spreads are sought: so many, or one in so many if that is more.
    private const int FittedRows = 20_000;
    private const int OneIn = 50;

    // Curves are chosen on fewer. A misfit δ shows in the spread only as δ², so their number need only grow as √n.
    private const int SearchedRows = 2000;
    private const int SearchedPerRootOrColumn = 20;

    // A row is far from the others above this leverage, or above this multiple of the mean leverage.
    public const double FarLeverage = 0.5;
    private const double FarMultiple = 10;

    // In scales of the fit: about four standard deviations.
    private const double LargestOrdinary = 4.5;

    private readonly Design design;
    private readonly CurveSearch search;

    public MeanSearch(Design design)
    {
        this.design = design;
        Rows = new(design, Math.Max(FittedRows, design.N / OneIn));
        int searched = Math.Max(SearchedRows, SearchedPerRootOrColumn * Math.Max((int)Math.Sqrt(design.N), design.K));
        search = new(Rows.Fewer(searched));
        Order = TimeOrder.Of(Rows);
    }

    public Subsample Rows { get; }

    /// <summary>The fewer rows on which curves are chosen.</summary>
    public Subsample Searched => search.Rows;

    public TimeOrder? Order { get; }

    /// <summary>Half as much again as Schwarz's, since the columns were chosen from many.</summary>
    private double ColumnCost => 1.5 * Math.Log(design.N);

    /// <param name="residuals">Those of least squares.</param>
    /// <param name="resolution">The size below which a residual is only rounding.</param>
    public MeanFit Run(double[] residuals, double resolution, Workload workload)
    {
        CurvedFit Straight(double[][] basis) =>
            new(basis, StudentFit.Refit(basis, search.Rows.Of(residuals), resolution, design.Mean), []);
        MeanFit Finish(CurvedFit curved) => Whitened(OnAllRows(curved, residuals, resolution), resolution);

        if (search.IsIdle) return Whitened(OnAllRows([], residuals, resolution), resolution);
        CurvedFit straight = Straight(search.Rows.Mean);
        MeanFit best = Finish(search.Run(straight, resolution, workload));
        if (best.Curves.Count == 0) return best;

        // A mistyped predictor bends the mean, and correlated errors wander like a curve.
        if (search.Rows.IsWhole && FindFarRow() is { } row)
        {
            double[][] basis = straight.Basis;
            GramSchmidt.TryAppend(ref basis, [.. residuals.Select((_, i) => i == row ? 1.0 : 0)]);
            CurvedFit others = Straight(basis);
            MeanFit stray = Finish(others) with { Stray = new(row, DeletedResidual(row, residuals, others.Fit)) };
            bool isAsGood = Cost(stray) < Cost(best) + ColumnCost;
            if (isAsGood && search.Run(others, resolution, workload).Curves.Count == 0) best = stray;
        }
        if (Order is null) return best;
        MeanFit correlated = Finish(straight);
        return correlated.Whitening is not null && Cost(correlated) < Cost(best) ? correlated : best;
    }

    private static IEnumerable<double[]> Evaluate(CurveColumn[] columns, Subsample rows, double[]? room = null)
    {
        // Neighbouring columns share their regressors, of which only the last few are kept.
        List<(Regressor X, double[] Values)> recent = [];
        double[] ValuesOf(Regressor x)
        {
            double[] values = recent.Find(pair => pair.X == x).Values ?? x.On(rows);
            recent = [(x, values), .. recent.Where(pair => pair.X != x).Take(3)];
            return values;
        }
        return columns.Select(column => column.Fill(room ?? new double[rows.Count], rows, ValuesOf));
    }

    /// <summary>Schwarz's criterion.</summary>
    private double Cost(MeanFit mean) => 2 * design.N * Math.Log(mean.Fit.Scale) + mean.Basis.Length * ColumnCost;

    /// <summary>The row whose predictors lie furthest from the others', if that is far.</summary>
    private int? FindFarRow()
    {
        double largest = design.Leverage.Where(h => h < Design.LeverageOne).Max();
        bool isFar = largest > Math.Min(FarLeverage, FarMultiple * design.K / design.N);
        return isFar ? Array.IndexOf(design.Leverage, largest) : null;
    }

    /// <summary>The coefficient of the row's own column, which is all that parts the two residuals beyond X.</summary>
    private double DeletedResidual(int row, double[] leastSquares, StudentFit others)
    {
        double[] left = [.. others.Residuals];
        ColumnPairs.Residualize(left, design.Mean.Columns);
        return (leastSquares[row] - left[row]) / (1 - design.Leverage[row]);
    }

    private MeanFit FitOf(double[][] basis, StudentFit fit, IReadOnlyList<FoundCurve> curves) =>
        new(basis, basis == design.Mean.Columns ? design.Leverage : HatProducts.Diagonal(basis, design.N), fit, curves);

    private MeanFit OnAllRows(CurvedFit curved, double[] residuals, double resolution)
    {
        MeanFit mean = search.Rows.IsWhole
            ? FitOf(curved.Basis, curved.Fit, curved.Curves)
            : OnAllRows(curved.Curves, residuals, resolution);
        return mean with { LacksFit = curved.LacksFit };
    }

    private MeanFit OnAllRows(IReadOnlyList<FoundCurve> curves, double[] residuals, double resolution)
    {
        CurveColumn[] columns = [.. curves.SelectMany(curve => curve.Columns)];
        double[][] basis = design.Mean.Columns;
        bool pools = columns.Length > 0 && !Rows.IsWhole;
        foreach (double[] column in pools ? [Pool(columns, residuals, resolution)] : Evaluate(columns, Rows))
        {
            GramSchmidt.TryAppend(ref basis, column);
        }
        StudentFit fit = StudentFit.Refit(basis, residuals, resolution, design.Mean);

        // The search placed a step between two of its rows. Of those in between, the side is not known.
        foreach (Factor step in columns.Select(column => column.First).Where(factor => factor.IsStep).Distinct())
        {
            double gap = step.X!.Values.Min(x => Math.Abs(x - step.Knot)) - Regressor.Tie;
            double[] values = step.X.On(new(design, design.N));
            for (int i = 0; i < values.Length; i++)
            {
                if (Math.Abs(values[i] - step.Knot) < gap) fit.Residuals[i] = 0;
            }
        }
        return FitOf(basis, fit, curves);
    }

    /// <summary>
    /// On a large design the curves' columns would double the memory. So they become one, in the proportions that the
    /// subsample gives them.
    /// </summary>
    private double[] Pool(CurveColumn[] columns, double[] residuals, double resolution)
    {
        Basis basis = new(Rows.Count);
        foreach (double[] column in design.Mean.Columns) basis.TryAdd(Rows.Of(column), magnitude: 1e3);
        int place = basis.Rank;
        bool[] isKept = [.. Evaluate(columns, Rows).Select(values => basis.TryAdd(values))];
        double[] explained = Rows.Of(residuals);
        Vectors.AddScaled(explained, -1, StudentFit.Refit(basis.Columns, explained, resolution).Residuals);
        double[] coefficients = basis.Coefficients(basis.Project(explained));

        double[] sum = new double[design.N];
        CurveColumn[] kept = [.. columns.Where((_, j) => isKept[j])];
        foreach (double[] values in Evaluate(kept, new(design, design.N), room: new double[design.N]))
        {
            Vectors.AddScaled(sum, coefficients[place++], values);
        }
        return sum;
    }

    private MeanFit Whitened(MeanFit mean, double resolution)
    {
        if (mean.LacksFit || Order?.FindWhitening(mean.Fit) is not { } whitening) return mean;
        double[][] basis = GramSchmidt.Of(mean.Basis.Select(column => whitening.Apply(column)));
        double[] residuals = whitening.Apply(mean.Fit.Residuals, LargestOrdinary * mean.Fit.Scale);
        StudentFit fit = StudentFit.Refit(basis, residuals, resolution);
        return FitOf(basis, fit, mean.Curves) with { Whitening = whitening };
    }
}
