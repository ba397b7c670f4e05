using HetTest.Core.Modelling.Formulas;
using HetTest.Core.Numerics;

namespace HetTest.Core.Modelling;

/// <summary>The least-squares fit of the response. Everything here is in multiples of <see cref="Unit"/>.</summary>
internal sealed class LeastSquares
{
    public LeastSquares(MeanModel mean)
    {
        Basis basis = mean.Space.Basis;
        Variable response = mean.Formula.Response!;
        Response = mean.Frame.Numbers(response);
        Name = response.Name;
        (double least, double most) = Vectors.Range(Response);
        if (most - least <= Basis.Rounding / 10 * Math.Abs(most))
        {
            throw new HetTestException(ErrorId.ConstantResponse,
                $"The response {Wording.Quote(Name)} is constant: every row is {Wording.Number(most)}, " +
                "so there is no variance to study. Check that it is the right column.");
        }
        double sizeWithOffset = mean.Offset is null ? 0 : Vectors.MaxAbs(mean.Weighted([.. Response]));
        if (mean.Offset is { } offset) Vectors.AddScaled(Response, -1, offset);
        Unit = Vectors.Rescale(mean.Weighted(Response));
        Residuals = (double[])Response.Clone();
        Coordinates = basis.Project(Residuals);
        SumOfSquares = Vectors.Dot(Residuals, Residuals);
        double length = Math.Max(Vectors.Norm(Response), sizeWithOffset / Unit * Math.Sqrt(Response.Length));
        double noise = basis.Noise(Coordinates, length);
        if (Math.Sqrt(SumOfSquares) <= noise)
        {
            throw new HetTestException(ErrorId.PerfectFit,
                $"The fit is perfect: the predictors give {Wording.Quote(Name)} exactly, so there are no errors to " +
                "study. Leave out any predictor that the response was computed from.");
        }
        Rounding = noise / 4 / Math.Sqrt(mean.Frame.Count);
    }

    public string Name { get; }

    /// <summary>A power of two near the largest response, which keeps squares in range in any units.</summary>
    public double Unit { get; }

    /// <summary>Less any offset, and weighted.</summary>
    public double[] Response { get; }

    public double[] Residuals { get; }

    /// <summary>Q′y.</summary>
    public double[] Coordinates { get; }

    public double SumOfSquares { get; }

    /// <inheritdoc cref="Design.Rounding"/>
    public double Rounding { get; }
}
