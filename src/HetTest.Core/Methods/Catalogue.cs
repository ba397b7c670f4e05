using HetTest.Core.Sampling;
using static HetTest.Core.Methods.LikelihoodRatio;
using static HetTest.Core.Methods.MethodParameters;
using static HetTest.Core.Methods.QuasiLikelihoodRatio;

namespace HetTest.Core.Methods;

/// <summary>Every test there is, in the order of -Method All. A new test is one file, and one entry here.</summary>
internal static class Catalogue
{
    public const string All = "All";
    public const string Default = "BartlettModifiedLikelihoodRatio";
    public const string Auto = "Auto";
    public const int DefaultReplicates = 9999;

    private const int MostSimulatedRowsInAll = 20_000;

    private const MethodParameters Z = VariancePredictor | FittedValues;
    private const MethodParameters Categories = VariancePredictor;
    private const MethodParameters Trend = Z | OrderBy | MethodParameters.Alternative;

    public static IReadOnlyList<Method> Methods { get; } =
    [
        Likelihood("LikelihoodRatio", Variant.Plain, isCorrected: false),
        Likelihood("BartlettLikelihoodRatio", Variant.Plain, isCorrected: true),
        Likelihood("ModifiedLikelihoodRatio", Variant.Modified, isCorrected: false),
        Likelihood(Default, Variant.Modified, isCorrected: true),
        Likelihood("SimonoffTsai", Variant.SimonoffTsai, isCorrected: false),
        Likelihood("BartlettSimonoffTsai", Variant.SimonoffTsai, isCorrected: true),
        ScoreTest("BreuschPagan", isStudentized: false, isModified: false),
        ScoreTest("Koenker", isStudentized: true, isModified: false),
        ScoreTest("ModifiedBreuschPagan", isStudentized: false, isModified: true),
        ScoreTest("ModifiedKoenker", isStudentized: true, isModified: true),
        QuasiLikelihood("QuasiLikelihoodRatio", Form.Integrated),
        QuasiLikelihood("ModifiedQuasiLikelihoodRatio", Form.Modified),
        QuasiLikelihood("ExtendedQuasiLikelihoodRatio", Form.Extended),
        new("White", Z | NoCrossTerms, s => new White(s.Design, s.Options, s.Workload)),
        new("Harvey", Z, s => new Harvey(s.Design)) { AssumesNormality = true },
        new("Glejser", Z, s => new Glejser(s.Design)) { AssumesNormality = true },
        new("Verbyla", Z, s => new Verbyla(s.Design, s.Workload)) { AssumesNormality = true },
        new("Arch", OrderBy | Lag, s => new Arch(s.Design, s.Options)),
        new("GoldfeldQuandt", Trend | OmitFraction, s => new GoldfeldQuandt(s.Design, s.Options))
        {
            AssumesNormality = true,
        },
        MonteCarlo("HarrisonMcCabe", Trend, s => new HarrisonMcCabe(s.Design, s.Options)),
        MonteCarlo("Szroeter", Trend, s => new Szroeter(s.Design, s.Options)),
        new("Bartlett", Categories, s => new Bartlett(s.Design)) { AssumesNormality = true },
        new("Levene", Categories, s => new Levene(s.Design, Centre.Mean)) { AssumesNormality = true },
        new("BrownForsythe", Categories, s => new Levene(s.Design, Centre.Median)) { ResistsOutliers = true },
        new("FlignerKilleen", Categories, s => new FlignerKilleen(s.Design)) { ResistsOutliers = true },
        new("RobustScore", Z, s => new RobustScore(s.Design)) { ResistsOutliers = true },
        new("Wooldridge", Z, s => new Wooldridge(s.Design)),
        new("Spearman", Trend, s => new Spearman(s.Design, s.Options)) { AssumesNormality = true },
        Permutation("RackauskasZuokas", Z | OrderBy, s => new RackauskasZuokas(s.Design)),
        new("OBrien", Categories, s => new OBrien(s.Design)),
        MonteCarlo("Cochran", Categories, s => new Cochran(s.Design)),
        MonteCarlo("Hartley", Categories, s => new Hartley(s.Design)),
        new(Auto, Z, s => new Auto(s.Design)) { ResistsOutliers = true, IsInAll = false },
    ];

    /// <summary>What -Method All stands for.</summary>
    public static IEnumerable<Method> InAll => Methods.Where(method => method.IsInAll);

    /// <summary>What -Method accepts.</summary>
    public static IEnumerable<string> Names => Methods.Select(method => method.Name).Append(All);

    public static Method Find(string name) =>
        Methods.FirstOrDefault(method => method.Name.Equals(name.Trim(), StringComparison.OrdinalIgnoreCase))
        ?? throw new HetTestException(
            ErrorId.UnknownMethod,
            $"There is no method {Wording.Quote(name)}.{Wording.Suggestion(name, Names)} " +
            $"-Method takes {string.Join(", ", Names)}.");

    private static Method Likelihood(string name, Variant variant, bool isCorrected) =>
        new(name, Z | VarianceFunction, s => new LikelihoodRatio(s.Design, variant, isCorrected, s.Workload))
        {
            AssumesNormality = true,
        };

    private static Method ScoreTest(string name, bool isStudentized, bool isModified) =>
        new(name, Z, s => new Score(s.Design, isStudentized, isModified)) { AssumesNormality = !isStudentized };

    private static Method QuasiLikelihood(string name, Form form) =>
        new(name, None, s => new QuasiLikelihoodRatio(s.Design, form))
        {
            PValueMethod = PValueMethod.Bootstrap,
            Replicates = 999,
            MostRowsInAll = 2_000,
        };

    /// <summary>A test whose null distribution is simulated with normal errors.</summary>
    private static Method MonteCarlo(string name, MethodParameters uses, Func<TestSetting, PreparedTest> create) =>
        new(name, uses, create)
        {
            AssumesNormality = true,
            PValueMethod = PValueMethod.MonteCarlo,
            MostRowsInAll = MostSimulatedRowsInAll,
        };

    /// <summary>A test whose null distribution is simulated by shuffling the residuals.</summary>
    private static Method Permutation(string name, MethodParameters uses, Func<TestSetting, PreparedTest> create) =>
        new(name, uses, create) { PValueMethod = PValueMethod.Permutation, MostRowsInAll = MostSimulatedRowsInAll };
}
