namespace HetTest.Core.Numerics.Lanes;

/// <summary>
/// A register of doubles, so that one kernel serves every width. The members belong to the instance because .NET
/// Standard has no static interface members; <see cref="LaneMath"/> turns them into operators.
/// </summary>
internal interface ILanes<T>
    where T : unmanaged, ILanes<T>
{
    T Fill(double value);

    T Plus(T b);

    T Minus(T b);

    T Times(T b);

    T Over(T b);

    T TimesPlus(T b, T c);

    /// <summary>This plus b times a number in memory, which one instruction can both load and spread.</summary>
    T PlusScaled(T b, in double factor);

    /// <summary>The lesser in each lane, with no promise about NaN.</summary>
    T Min(T b);

    T Max(T b);

#if NET
    /// <summary>This times 2^k, where k is the integer in the low bits of <paramref name="power"/>.</summary>
    T Scale(T power);

    /// <summary>
    /// The k for which this is 2^k times a number from <paramref name="least"/> up to twice that, added to the bits of
    /// <paramref name="offset"/>.
    /// </summary>
    T Exponent(T least, T offset);
#endif
}
