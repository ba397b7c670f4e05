// Each piece of hand-written numerics beside the library call that it stands in for.
using System.Diagnostics;
using System.Globalization;
using System.Runtime.InteropServices;
using HetTest.Core.Input.Cells;
using HetTest.Core.Numerics;
using HetTest.Core.Sampling;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;

Random random = new(1);
double[] values = [.. Enumerable.Range(0, 1024).Select(_ => 0.5 + random.NextDouble())], results = new double[values.Length];
string[] texts = Array.ConvertAll(values, value => value.ToString("F14", CultureInfo.InvariantCulture));

Console.WriteLine("Hand-written kernels against their libraries");
CompareLanes<NativeLanes>(values, results);
if (WideLanes.IsFast) CompareLanes<WideLanes>(values, results);
Compare("normal draws", () => new RandomStream(1, 1).FillNormal(results), () => Normal.Samples(random, results, 0, 1));
Compare("parsing decimals", () => { for (int i = 0; i < texts.Length; i++) results[i] = NumberText.PlainDecimal(texts[i]); },
    () => { for (int i = 0; i < texts.Length; i++) results[i] = double.Parse(texts[i], CultureInfo.InvariantCulture); });

Matrix<double> small = Matrix<double>.Build.DenseOfArray(new[,] { { 2.0, 1 }, { 1, 3 } });
Vector<double> right = Vector<double>.Build.Dense([1, 2]);
Compare("Cholesky, 2 by 2", () => Cholesky.TrySolve([2, 1, 3], [1, 2]), () => small.Cholesky().Solve(right));
foreach (int rows in new[] { 30, 1_000_000 })
{
    Matrix<double> x = Matrix<double>.Build.Random(rows, 6, 1);
    double[][] columns = x.ToColumnArrays();
    Compare($"QR, {rows:N0} by 6", () =>
    {
        Basis basis = new(rows);
        foreach (double[] column in columns) basis.TryAdd([.. column]);
    }, () => x.QR());
}

static void CompareLanes<T>(double[] values, double[] results) where T : unmanaged, ILanes<T>
{
    T[] input = MemoryMarshal.Cast<double, T>(values).ToArray(), output = new T[input.Length];
    Compare($"exp, {LaneMath.Width<T>()} lanes", () => { for (int i = 0; i < input.Length; i++) output[i] = LaneMath.Exp(input[i]); },
        () => { for (int i = 0; i < values.Length; i++) results[i] = Math.Exp(values[i]); });
    Compare($"log, {LaneMath.Width<T>()} lanes", () => { for (int i = 0; i < input.Length; i++) output[i] = LaneMath.Log(input[i]); },
        () => { for (int i = 0; i < values.Length; i++) results[i] = Math.Log(values[i]); });
}

static void Compare(string name, Action ours, Action library) => Console.WriteLine($"{name,-20} {Seconds(library) / Seconds(ours),5:F1} times as fast");

// The best of six rounds, of which the first also warm up the compiler.
static double Seconds(Action work) => Enumerable.Range(0, 6).Min(_ =>
{
    Stopwatch clock = Stopwatch.StartNew();
    int calls = 0;
    for (int batch = 1; clock.ElapsedMilliseconds < 150; calls += batch, batch *= 2)
    {
        for (int i = 0; i < batch; i++) work();
    }
    return clock.Elapsed.TotalSeconds / calls;
});
