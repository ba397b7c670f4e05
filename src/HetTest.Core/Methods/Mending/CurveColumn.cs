using System.Numerics;
using System.Runtime.CompilerServices;
using HetTest.Core.Numerics;

namespace HetTest.Core.Methods.Mending;

/// <summary>What a <see cref="CurveColumn"/> keeps of a value's distance from its knot.</summary>
internal enum Piece : byte
{
    Whole,
    Above,
    Below,
    Sign,
}

/// <summary>A column that the mean may lack: a power of a piece of one regressor, perhaps times another's.</summary>
internal readonly record struct CurveColumn(Regressor X, int Power, Piece Piece = Piece.Whole, double Knot = 0)
{
    /// <summary>If not 0: the end of X from which distances are taken, on a logarithmic scale.</summary>
    public double LogEnd { get; init; }

    public Partner? Partner { get; init; }

    public CurveColumn Times(Partner partner) => this with { Partner = partner };

    /// <summary>Adds a multiple of the column, given the values of X and of the partner.</summary>
    [MethodImpl(Simd.Hot)]
    public void AddTo(double[] target, double factor, double[] x, double[]? partner)
    {
        double knot = Scaled(Knot);
        bool isPolynomial = LogEnd == 0 && Piece != Piece.Sign;
        int rowsDone = isPolynomial ? AddByVectors(target, factor, x, partner) : 0;
        for (int i = rowsDone; i < target.Length; i++)
        {
            double piece = PieceOf(Scaled(x[i]) - knot);
            double value = factor;
            for (int power = 0; power < Power; power++) value *= piece;
            if (partner is not null) value *= partner[i];
            target[i] += value;
        }
    }

    /// <summary>The same for as many rows as fill whole vectors. Returns their number.</summary>
    [MethodImpl(Simd.Inline)]
    private int AddByVectors(double[] target, double factor, double[] x, double[]? partner)
    {
        int i = 0;
        for (; i <= target.Length - Simd.Width; i += Simd.Width)
        {
            Vector<double> piece = new Vector<double>(x, i) - new Vector<double>(Knot);
            if (Piece != Piece.Whole) piece = (Vector.Abs(piece) + (Piece == Piece.Above ? piece : -piece)) * 0.5;
            Vector<double> value = new(factor);
            for (int power = 0; power < Power; power++) value *= piece;
            if (partner is not null) value *= new Vector<double>(partner, i);
            Simd.At(target, i) += value;
        }
        return i;
    }

    [MethodImpl(Simd.Inline)]
    private double Scaled(double value) => LogEnd == 0 ? value : Regressor.LogDistance(value, LogEnd);

    [MethodImpl(Simd.Inline)]
    private double PieceOf(double distance) => Piece switch
    {
        Piece.Whole => distance,
        Piece.Above => (Math.Abs(distance) + distance) / 2,
        Piece.Below => (Math.Abs(distance) - distance) / 2,
        _ => Math.Abs(distance) < Regressor.Tie ? 0 : Math.Sign(distance),
    };
}
