namespace HetTest.Core.Diagnostics;

/// <summary>One predictor's part in the log variance. It starts at zero, and is fitted in steps.</summary>
internal abstract class SpreadEffect
{
    public abstract string Name { get; }

    public abstract int DegreesOfFreedom { get; }

    /// <summary>What its form must gain in deviance, to be preferred to the simplest one.</summary>
    public virtual double Penalty => 0;

    /// <summary>The same effect, back at zero.</summary>
    public abstract SpreadEffect Fresh();

    /// <summary>Fresh effects of the same predictor, in every form that it can take.</summary>
    public virtual IEnumerable<SpreadEffect> Forms() => [Fresh()];

    /// <summary>The sum of squares that it explains of centred scores.</summary>
    public abstract double Explained(double[] scores);

    /// <summary>Takes up what it can of the wanted change, and adds that to the log variances.</summary>
    public abstract void Step(double[] wanted, double[] logVariances);

    public abstract void AddToAllRows(double[] logVariances);

    /// <summary>What the spread does, such as "rises with x".</summary>
    public abstract string Describe();
}
