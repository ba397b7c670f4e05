using HetTest.Core.Fitting;
using HetTest.Core.Fitting.Evaluators;
using HetTest.Core.Modelling;
using HetTest.Core.Numerics;
using HetTest.Core.Numerics.Blocks;
using static HetTest.Core.Tests.EngineSupport;

namespace HetTest.Core.Tests;

/// <summary>The arithmetic that skips a large category's zeros, against the dense arithmetic.</summary>
public class BlockBasisTests
{
    private const int Rows = 400;
    private const int Levels = 24;

    public static TheoryData<string, string, double> Models => new()
    {
        { "y ~ g", null, 0 },
        { "y ~ g", "w", 0 },
        { "y ~ x1 + h + g + x2", null, 0 },
        { "y ~ x1 + g", "w", 2 },
        { "y ~ x1 | g", null, 0 },
        { "y ~ g + x1 | x1 + h", null, -1 },
        { "y ~ g * x1 | g", null, 0 },
        { "y ~ 0 + g + x1 | g", null, 0 },
    };

    [Theory]
    [MemberData(nameof(Models))]
    public void The_objective_and_its_derivatives_are_those_of_dense_QR(string formula, string weight, double exponent)
    {
        Design design = DesignWith(formula, weight, exponent);
        RowBlocks blocks = RowBlocks.Find(design.Mean, design.Variance);
        BlockEvaluator sparse = new(design.Mean, design.Variance, blocks, design.Shape, Work());
        QrEvaluator dense = new(design.Mean.Columns, design.Shape, Work());
        double[] point = [.. Normals(new(2), design.P).Select(value => value / 2)];
        double[] Evaluate(Evaluator evaluator, Objective objective, bool isExact)
        {
            Quadratic result = new(design.P);
            evaluator.Evaluate(objective, design.LeastSquares.Response, point, result, isExact);
            return [result.Value, Math.Log(result.Noise), .. result.Gradient, .. result.Hessian, .. result.Metric];
        }

        Objective reml = Objective.Reml(design.N, design.K);
        foreach (Objective objective in new[] { reml, Objective.Profile(design.N), Objective.KnownScale })
        {
            AllWithin(Evaluate(dense, objective, isExact: false), Evaluate(sparse, objective, isExact: false), 1e-10);
        }
        AllWithin(Evaluate(dense, reml, isExact: true), Evaluate(sparse, reml, isExact: true), 1e-10);
        Assert.Equal(dense.LogVariances.HeaviestRow, sparse.LogVariances.HeaviestRow);
    }

    [Theory]
    [MemberData(nameof(Models))]
    public void Sums_over_hat_matrices_are_the_dense_ones_after_scaling(string formula, string weight, double exponent)
    {
        Design design = DesignWith(formula, weight, exponent);
        double[] factors = [.. Normals(new(3), Rows).Select(Math.Exp)];
        Basis v = design.Mean.Scaled(factors).Scaled(factors);
        Basis u = design.Variance.Scaled(factors);
        Assert.NotNull(RowBlocks.Find(v, u));

        double[] form = new double[Cholesky.PackedLength(u.Rank)];
        HatProducts.AddSquaredForm(v.Columns, u.Columns, 1, form, new double[Rows], Work());
        AllWithin(form, HatProducts.SquaredForm(v, u, Work()), 1e-12);
        Close(HatProducts.TripleSum(u.Columns, u.Columns, Rows, Work()), HatProducts.TripleSum(u, u, Work()), 1e-11);
        Close(HatProducts.TripleSum(u.Columns, v.Columns, Rows, Work()), HatProducts.TripleSum(u, v, Work()), 1e-11);
    }

    [Theory]
    [InlineData("y ~ g", false)]
    [InlineData("y ~ x1 + g", true)]
    public void Students_fit_is_the_dense_one_with_a_further_column_too(string formula, bool isWeighted)
    {
        Design design = DesignWith(formula, isWeighted ? "w" : null, 0);
        double[] further = Normals(new(4), Rows);
        design.Mean.Project(further);
        Vectors.Scale(further, 1 / Vectors.Norm(further));
        double[][] x = [.. design.Mean.Columns, further];
        Assert.NotNull(BlockStep.For(x, design.Mean));
        Assert.Null(BlockStep.For([further, .. design.Mean.Columns], design.Mean));

        double[] dense = [.. design.LeastSquares.Residuals];
        dense[7] += 100;
        double[] sparse = [.. dense];
        double scale = StudentFit.Solve(x, dense, 1e-14, StudentFit.Exact);
        Close(scale, StudentFit.Solve(x, sparse, 1e-14, StudentFit.Exact, design.Mean), 1e-8);
        AllWithin(dense, sparse, 1e-6 * scale);
    }

    [Fact]
    public void Levels_are_found_when_their_slopes_stand_between_them()
    {
        Basis basis = new(Rows);
        Random random = new(5);
        for (int level = 0; level < 20; level++)
        {
            double[] indicator = [.. Enumerable.Range(0, Rows).Select(row => row % 20 == level ? 1.0 : 0)];
            double[] slope = Array.ConvertAll(indicator, value => value * random.NextDouble());
            Assert.True(basis.TryAdd(indicator) && basis.TryAdd(slope));
        }
        Assert.All(basis.Origin.Sparse, column => Assert.True(RowBlocks.Find(basis, basis).IsLocal(column)));
    }

    [Fact]
    public void A_small_category_stays_dense()
    {
        Design design = DesignWith("y ~ h + x1", null, 0);
        Assert.Null(RowBlocks.Find(design.Mean, design.Variance));
    }

    [Fact]
    public void Two_large_categories_give_the_dense_sums_and_fit()
    {
        Design design = DesignWith("y ~ g + other", null, 0);
        (Basis x, Basis w) = (design.Mean, design.Variance);
        Assert.NotNull(RowBlocks.Find(x, w));
        Close(HatProducts.TripleSum(w.Columns, x.Columns, Rows, Work()), HatProducts.TripleSum(w, x, Work()), 1e-11);

        LikelihoodFitter fitter = new(x, w, design.Shape, Work());
        Objective reml = Objective.Reml(design.N, design.K);
        Assert.True(fitter.TryFit(reml, design.LeastSquares.Response, design.LeastSquares.Residuals));
        Quadratic dense = new(design.P);
        QrEvaluator evaluator = new(x.Columns, design.Shape, Work());
        evaluator.Evaluate(reml, design.LeastSquares.Response, fitter.Point, dense, wantsExactHessian: false);
        Close(dense.Value, fitter.Minimum, 1e-10);
        Assert.InRange(Vectors.MaxAbs(dense.Gradient), 0, 1e-5);
    }

    [Fact]
    public void A_level_that_is_fitted_exactly_is_named()
    {
        Dictionary<string, Array> data = Data();
        string[] levels = (string[])data["g"];
        data["y"] = ((double[])data["y"]).Select((y, i) => levels[i] == "g7" ? 3.25 : y).ToArray();
        HetTestException error = Fails(ErrorId.NoMaximum, () => Test(TableOf(data, "y ~ g"), "LikelihoodRatio"));
        Assert.Contains("'g7'", error.Message);
        Assert.Contains("-Method Auto", error.Message);
    }

    private static Dictionary<string, Array> Data()
    {
        Random random = new(1);
        string[] Category(string name, int count) =>
            [.. Enumerable.Range(0, Rows).Select(_ => $"{name}{random.Next(count)}")];
        Dictionary<string, Array> data = RandomData(random, Rows, 2, delta: 1);
        data["g"] = Category("g", Levels);
        data["h"] = Category("h", 3);
        data["other"] = Category("other", Levels);
        data["w"] = Uniforms(random, Rows).Select(value => 0.2 + value).ToArray();
        return data;
    }

    private static Design DesignWith(string formula, string weight, double exponent)
    {
        ModelData table = TableOf(Data(), new ModelRequest { Formula = formula, Weight = weight });
        return DesignOf(table, FunctionOf(exponent));
    }

    private static void AllWithin(double[] expected, double[] actual, double distance)
    {
        Assert.Equal(expected.Length, actual.Length);
        for (int i = 0; i < expected.Length; i++) Within(expected[i], actual[i], distance, $"Entry {i}");
    }
}
