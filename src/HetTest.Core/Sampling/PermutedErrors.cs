using System.Runtime.CompilerServices;
using HetTest.Core.Fitting;
using HetTest.Core.Modelling;
using HetTest.Core.Numerics;

namespace HetTest.Core.Sampling;

/// <summary>
/// The residuals of a <see cref="StudentFit"/>, shuffled among the rows. Those of least squares would not do: an
/// outlier leaks into all of them, and so gives up to 24% false alarms.
/// </summary>
internal sealed class PermutedErrors : ErrorSource
{
    private readonly double[] residuals;
    private readonly double[]? scales;
    private readonly int[] movable;

    /// <param name="scales">Multiplies each row's error, after the shuffle.</param>
    public PermutedErrors(Sample observed, double[]? scales = null)
    {
        residuals = RobustResiduals(observed);
        movable = RowsWithResidual(observed.Block.Design);
        this.scales = scales;
    }

    public static double[] RobustResiduals(Sample sample)
    {
        Basis mean = sample.Block.Design.Mean;
        return StudentFit.Of(mean.Columns, sample.Residuals, sample.Resolution, mean).Residuals;
    }

    /// <summary>A row with leverage 1 has none, and keeps its zero.</summary>
    public static int[] RowsWithResidual(Design design) =>
        [.. Enumerable.Range(0, design.N).Where(row => design.Leverage[row] < Design.LeverageOne)];

    /// <summary>Fisher and Yates.</summary>
    [MethodImpl(Simd.Hot)]
    public static void Shuffle(ref RandomStream random, double[] values, int[] rows)
    {
        for (int i = rows.Length - 1; i > 0; i--)
        {
            int here = rows[i];
            int there = rows[random.Below(i + 1)];
            (values[here], values[there]) = (values[there], values[here]);
        }
    }

    [MethodImpl(Simd.Hot)]
    public override void Draw(ref RandomStream random, Sample sample)
    {
        residuals.AsSpan().CopyTo(sample.Response);
        Shuffle(ref random, sample.Response, movable);
        if (scales is not null) Vectors.Multiply(sample.Response, sample.Response, scales);
    }
}

/// <summary>One permutation of each sample that another source gives.</summary>
internal sealed class PermutationOfEach(ErrorSource samples, Design design) : ErrorSource
{
    private readonly int[] movable = PermutedErrors.RowsWithResidual(design);

    public override void Draw(ref RandomStream random, Sample sample)
    {
        samples.Draw(ref random, sample);
        sample.Refit(design);
        PermutedErrors.RobustResiduals(sample).CopyTo(sample.Response, 0);
        PermutedErrors.Shuffle(ref random, sample.Response, movable);
    }
}
