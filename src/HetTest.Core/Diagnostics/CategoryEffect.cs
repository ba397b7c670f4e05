using HetTest.Core.Methods.Mending;
using HetTest.Core.Modelling;
using HetTest.Core.Numerics;

namespace HetTest.Core.Diagnostics;

/// <summary>A log variance for each level of a category.</summary>
internal sealed class CategoryEffect : SpreadEffect
{
    private readonly Category category;
    private readonly RowSubset subset;
    private readonly int[] codes;
    private readonly int[] counts;
    private readonly double[] levels;

    public CategoryEffect(Category category, RowSubset subset)
    {
        this.category = category;
        this.subset = subset;
        codes = subset.Of(category.Codes);
        levels = new double[category.Levels.Length];
        counts = new int[levels.Length];
        foreach (int code in codes) counts[code]++;
    }

    public override string Name => category.Name;

    public override int DegreesOfFreedom => counts.Count(count => count > 1) - 1;

    public override SpreadEffect Fresh() => new CategoryEffect(category, subset);

    public override double Explained(double[] scores) =>
        Means(scores).Select((mean, level) => counts[level] * mean * mean).Sum();

    public override void Step(double[] wanted, double[] logVariances)
    {
        double[] steps = Means(wanted);
        Vectors.AddScaled(levels, 1, steps);
        for (int i = 0; i < codes.Length; i++) logVariances[i] += steps[codes[i]];
    }

    public override void AddToAllRows(double[] logVariances)
    {
        for (int i = 0; i < logVariances.Length; i++) logVariances[i] += levels[category.Codes[i]];
    }

    public override string Describe()
    {
        int[] ordered = [.. Enumerable.Range(0, levels.Length).Where(j => counts[j] > 1).OrderBy(j => levels[j])];
        string largest = Wording.Quote(category.Levels[ordered[^1]]);
        string smallest = Wording.Quote(category.Levels[ordered[0]]);
        return $"differs by {Name} (largest in {largest}, smallest in {smallest})";
    }

    private double[] Means(double[] values)
    {
        double[] means = new double[levels.Length];
        for (int i = 0; i < codes.Length; i++) means[codes[i]] += values[i] / counts[codes[i]];
        return means;
    }
}
