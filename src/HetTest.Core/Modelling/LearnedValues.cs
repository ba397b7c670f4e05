using System.Collections.Concurrent;
using HetTest.Core.Modelling.Formulas;

namespace HetTest.Core.Modelling;

/// <summary>The knots, centres and polynomials of one group's transforms. Threads may share it.</summary>
/// <param name="learn">Is asked once for each transform.</param>
internal sealed class LearnedValues(Func<Transform, double[]> learn)
{
    private readonly ConcurrentDictionary<string, Lazy<(double[] Values, ColumnMaker Maker)>> known = new();

    public double[] ValuesOf(Transform transform) => Find(transform).Values;

    public ColumnMaker MakerOf(Transform transform) => Find(transform).Maker;

    private (double[] Values, ColumnMaker Maker) Find(Transform transform) =>
        (known.TryGetValue(transform.Key, out var found) ? found : Add(transform)).Value;

    private Lazy<(double[] Values, ColumnMaker Maker)> Add(Transform transform) => known.GetOrAdd(
        transform.Key,
        new Lazy<(double[], ColumnMaker)>(() =>
        {
            double[] values = learn(transform);
            return (values, transform.Prepare(values));
        }));
}
