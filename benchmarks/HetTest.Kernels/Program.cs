// Each piece of hand-written numerics beside the library call that it stands in for.
using System.Globalization;
using System.Runtime.InteropServices;
using HetTest.Core.Input.Cells;
using HetTest.Core.Numerics;
using HetTest.Core.Numerics.Lanes;
using HetTest.Core.Sampling;
using HetTest.Kernels;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;

Random random = new(1);
double[] values = [.. Enumerable.Range(0, 1024).Select(_ => 0.5 + random.NextDouble())];
double[] results = new double[values.Length];

CompareLanes<NativeLanes>();
if (WideLanes.IsFast) CompareLanes<WideLanes>();
CompareDraws();
CompareParsing();
CompareCholesky();
CompareSorting();
CompareQr(30);
CompareQr(1_000_000);

void CompareLanes<T>() where T : unmanaged, ILanes<T>
{
    T[] input = MemoryMarshal.Cast<double, T>(values).ToArray();
    T[] output = new T[input.Length];
    Race.Run(
        $"exp, {LaneMath.Width<T>()} lanes",
        () => { for (int i = 0; i < input.Length; i++) output[i] = LaneMath.Exp(input[i]); },
        () => { for (int i = 0; i < values.Length; i++) results[i] = Math.Exp(values[i]); });
    Race.Run(
        $"log, {LaneMath.Width<T>()} lanes",
        () => { for (int i = 0; i < input.Length; i++) output[i] = LaneMath.Log(input[i]); },
        () => { for (int i = 0; i < values.Length; i++) results[i] = Math.Log(values[i]); });
}

void CompareDraws()
{
    RandomStream stream = new(1, 1);
    Race.Run("normal draws", () => stream.FillNormal(results), () => Normal.Samples(random, results, 0, 1));
}

void CompareParsing()
{
    CultureInfo culture = CultureInfo.InvariantCulture;
    string[] texts = Array.ConvertAll(values, value => value.ToString("F14", culture));
    Race.Run(
        "parsing decimals",
        () => { for (int i = 0; i < texts.Length; i++) results[i] = PlainNumber.Read(texts[i], out _); },
        () => { for (int i = 0; i < texts.Length; i++) results[i] = double.Parse(texts[i], culture); });
}

void CompareSorting()
{
    double[] keys = [.. Enumerable.Range(0, 20_000).Select(_ => random.NextDouble())];
    int[] places = new int[keys.Length];
    Race.Run("ordering 20,000 keys", () => Sorting.Order(keys), () => Array.Sort([.. keys], places));
}

static void CompareCholesky()
{
    Matrix<double> matrix = Matrix<double>.Build.DenseOfArray(new[,] { { 2.0, 1 }, { 1, 3 } });
    Vector<double> vector = Vector<double>.Build.Dense([1, 2]);
    Race.Run("Cholesky, 2 by 2", () => Cholesky.TrySolve([2, 1, 3], [1, 2]), () => matrix.Cholesky().Solve(vector));
}

static void CompareQr(int rows)
{
    Matrix<double> x = Matrix<double>.Build.Random(rows, 6, 1);
    double[][] columns = x.ToColumnArrays();
    void BuildBasis()
    {
        Basis basis = new(rows);
        foreach (double[] column in columns) basis.TryAdd([.. column]);
    }
    Race.Run($"QR, {rows:N0} by 6", BuildBasis, () => x.QR());
}
