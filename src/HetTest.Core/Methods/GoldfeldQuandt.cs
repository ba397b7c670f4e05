using HetTest.Core.Modelling;
using HetTest.Core.Numerics;
using HetTest.Core.Sampling;

namespace HetTest.Core.Methods;

/// <summary>
/// Goldfeld and Quandt (1965): the regression is fitted to the early and to the late rows apart, and F is the late
/// mean square over the early one. With f the omitted fraction, the early rows are 1 to ⌊(1 − f)n/2⌋, and the late
/// ones ⌈(1 + f)n/2 + 0.01⌉ to n.
/// </summary>
internal sealed class GoldfeldQuandt : PreparedTest
{
    private readonly Part early;
    private readonly Part late;

    public GoldfeldQuandt(Design design, MethodOptions options)
    {
        RowOrder order = RowOrder.Of(design);
        double f = options.OmitFraction;
        int earlyEnd = (int)Math.Floor((1 - f) * design.N / 2);
        int lateStart = (int)Math.Ceiling((1 + f) * design.N / 2 + 0.01) - 1;
        early = new(design, [.. order.Rows.Take(earlyEnd)]);
        late = new(design, [.. order.Rows.Skip(lateStart)]);

        Null = new FDistribution(late.DegreesOfFreedom, early.DegreesOfFreedom);
        Tail = options.TailOf(growsWithVariance: true);
        Notes = order.NoteTiesAt(earlyEnd, lateStart);
    }

    public override double Evaluate(Sample sample) => late.MeanSquare(sample) / early.MeanSquare(sample);

    public override HetTestException Explain(Sample sample)
    {
        string part = double.IsNaN(early.MeanSquare(sample)) ? "early" : "late";
        return new(
            ErrorId.PerfectFit,
            $"The fit to the {part} rows is perfect, so the ratio of variances is undefined. " +
            "Use Koenker, or a smaller -OmitFraction.");
    }

    private sealed class Part
    {
        private readonly int[] rows;
        private readonly Basis basis;

        public Part(Design design, int[] rows)
        {
            this.rows = rows;

            // A category may be absent from one part, so the rank is the part's own.
            basis = new(rows.Length);
            foreach (ModelColumn column in design.MeanColumns)
            {
                double[] values = design.Weighted(column.Values());
                basis.TryAdd(Array.ConvertAll(rows, row => values[row]));
            }
            if (DegreesOfFreedom < 1)
            {
                throw new HetTestException(
                    ErrorId.TooFewRows,
                    $"Too few rows: GoldfeldQuandt fits {Wording.Count(design.K, "coefficient")} to each part, " +
                    $"and one has only {Wording.Count(rows.Length, "row")}. " +
                    "Use a smaller -OmitFraction, fewer predictors, or HarrisonMcCabe.");
            }
        }

        public int DegreesOfFreedom => rows.Length - basis.Rank;

        /// <summary>NaN if the fit to this part is perfect.</summary>
        public double MeanSquare(Sample sample)
        {
            using RowBuffer buffer = new(rows.Length);
            Span<double> residuals = sample.GatherResiduals(rows, buffer);
            basis.Residualize(residuals);
            double meanSquare = Vectors.Dot(residuals, residuals) / DegreesOfFreedom;
            return Math.Sqrt(meanSquare) > sample.Resolution ? meanSquare : double.NaN;
        }
    }
}
