using HetTest.Core.Modelling;
using HetTest.Core.Sampling;
using static HetTest.Core.Methods.LikelihoodRatio;
using static HetTest.Core.Methods.QuasiLikelihoodRatio;

namespace HetTest.Core.Methods;

/// <param name="AssumesNormality">Whether heavy tails make it raise false alarms.</param>
/// <param name="PValueMethod">Its default. Anything but Asymptotic means that it has no asymptotic p-value.</param>
/// <param name="MostRowsInAll">Above this, -Method All leaves it out for its cost.</param>
internal sealed record Method(
    string Name, Func<Design, MethodOptions, Workload, PreparedTest> Prepare, MethodParameters Parameters, bool AssumesNormality,
    PValueMethod PValueMethod = PValueMethod.Asymptotic, int Replicates = Catalogue.DefaultReplicates, int MostRowsInAll = int.MaxValue);

/// <summary>Every test there is, in the order of -Method All.</summary>
internal static class Catalogue
{
    public const string All = "All", Default = "BartlettModifiedLikelihoodRatio", Robust = "ModifiedKoenker";
    public const int DefaultReplicates = 9999;

    private const MethodParameters Z = MethodParameters.VariancePredictor | MethodParameters.FittedValues;
    private const MethodParameters Likelihood = Z | MethodParameters.VarianceFunction, Ordered = Z | MethodParameters.OrderBy | MethodParameters.Alternative;

    public static IReadOnlyList<Method> Methods { get; } =
    [
        new("LikelihoodRatio", (d, _, w) => new LikelihoodRatio(d, Variant.Plain, false, w), Likelihood, true),
        new("BartlettLikelihoodRatio", (d, _, w) => new LikelihoodRatio(d, Variant.Plain, true, w), Likelihood, true),
        new("ModifiedLikelihoodRatio", (d, _, w) => new LikelihoodRatio(d, Variant.Modified, false, w), Likelihood, true),
        new(Default, (d, _, w) => new LikelihoodRatio(d, Variant.Modified, true, w), Likelihood, true),
        new("SimonoffTsai", (d, _, w) => new LikelihoodRatio(d, Variant.SimonoffTsai, false, w), Likelihood, true),
        new("BartlettSimonoffTsai", (d, _, w) => new LikelihoodRatio(d, Variant.SimonoffTsai, true, w), Likelihood, true),
        new("BreuschPagan", (d, _, _) => new Score(d, isStudentized: false, isModified: false), Z, true),
        new("Koenker", (d, _, _) => new Score(d, isStudentized: true, isModified: false), Z, false),
        new("ModifiedBreuschPagan", (d, _, _) => new Score(d, isStudentized: false, isModified: true), Z, true),
        new(Robust, (d, _, _) => new Score(d, isStudentized: true, isModified: true), Z, false),
        new("QuasiLikelihoodRatio", (d, _, _) => new QuasiLikelihoodRatio(d, Form.Integrated), MethodParameters.None, false, PValueMethod.Bootstrap, 999, 2_000),
        new("ModifiedQuasiLikelihoodRatio", (d, _, _) => new QuasiLikelihoodRatio(d, Form.Modified), MethodParameters.None, false, PValueMethod.Bootstrap, 999, 2_000),
        new("ExtendedQuasiLikelihoodRatio", (d, _, _) => new QuasiLikelihoodRatio(d, Form.Extended), MethodParameters.None, false, PValueMethod.Bootstrap, 999, 2_000),
        new("White", (d, o, w) => new White(d, o, w), Z | MethodParameters.NoCrossTerms, false),
        new("Harvey", (d, _, _) => new Harvey(d), Z, true),
        new("Glejser", (d, _, _) => new Glejser(d), Z, true),
        new("Verbyla", (d, _, w) => new Verbyla(d, w), Z, true),
        new("Arch", (d, o, _) => new Arch(d, o), MethodParameters.OrderBy | MethodParameters.Lag, false),
        new("GoldfeldQuandt", (d, o, _) => new GoldfeldQuandt(d, o), Ordered | MethodParameters.OmitFraction, true),
        new("HarrisonMcCabe", (d, o, _) => new HarrisonMcCabe(d, o), Ordered, true, PValueMethod.MonteCarlo, MostRowsInAll: 20_000),
        new("Szroeter", (d, o, _) => new Szroeter(d, o), Ordered, true, PValueMethod.MonteCarlo, MostRowsInAll: 20_000),
        new("Bartlett", (d, _, _) => new Bartlett(d), MethodParameters.VariancePredictor, true),
        new("Levene", (d, _, _) => new Levene(d, aboutMedian: false), MethodParameters.VariancePredictor, false),
        new("BrownForsythe", (d, _, _) => new Levene(d, aboutMedian: true), MethodParameters.VariancePredictor, false),
        new("FlignerKilleen", (d, _, _) => new FlignerKilleen(d), MethodParameters.VariancePredictor, false),
    ];

    /// <summary>What -Method All stands for.</summary>
    public static IEnumerable<Method> InAll => Methods;

    /// <summary>What -Method accepts.</summary>
    public static IEnumerable<string> Names => Methods.Select(method => method.Name).Append(All);

    public static Method Find(string name) =>
        Methods.FirstOrDefault(method => method.Name.Equals(name.Trim(), StringComparison.OrdinalIgnoreCase))
        ?? throw new HetTestException(ErrorId.UnknownMethod, $"There is no method {Wording.Quote(name)}.{Wording.Suggestion(name, Names)} -Method takes {string.Join(", ", Names)}.");
}
