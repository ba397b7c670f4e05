using System.Globalization;
using System.Text;
using System.Text.Json.Nodes;
using HetTest.Core.Analyses;
using HetTest.Core.Analyses.SavedFits;
using HetTest.Core.Fitting;
using HetTest.Core.Modelling;
using static HetTest.Core.Tests.Predictions;

namespace HetTest.Core.Tests;

public class SavedFitTests
{
    private static readonly Dictionary<string, Array> Data = MakeData();
    private static readonly string Saved = FitFile.Write([FitOf(TableOf(Data, "y ~ x1 + g | x1"), Reml)]);

    [Theory]
    [InlineData("y ~ x1 * g", "LeastSquares", "HC3", "Exponential", false)]
    [InlineData("y ~ x1 + I(x2 > 0.5) - 1", "LeastSquares", "NeweyWest", "Exponential", false)]
    [InlineData("log(y) ~ g * h | x1", "Reml", "Classical", "Power", false)]
    [InlineData("y ~ x1 + I(g == \"a\") | x1", "Reml", "HC2", "Linear", false)]
    [InlineData("y ~ x1", "MaximumLikelihood", "Classical", "Power", true)]
    [InlineData("y ~ 1", "LeastSquares", "Classical", "Exponential", false)]
    public void A_round_trip_changes_no_bit(string formula, string estimator, string errors, string kind, bool fitted)
    {
        FitOptions options = new(Enum.Parse<Estimator>(estimator), Enum.Parse<Covariance>(errors), 0.9)
        {
            UsesFittedValues = fitted,
        };
        ModelData table = TableOf(Data, new ModelRequest { Formula = formula, Weight = "x2 + 1" });
        FitOutcome fit = FitOf(table, options, Enum.Parse<VarianceKind>(kind));
        string text = FitFile.Write([fit]);
        FitOutcome read = Assert.Single(Read(text));

        Assert.Equal(text, FitFile.Write([read]));
        Assert.Equal(fit.Coefficients, read.Coefficients);
        Assert.Equal(fit.VarianceCoefficients, read.VarianceCoefficients);
        Assert.Equal(80, Of(read, Data).Results.Count);
        Assert.Equal(Of(fit, Data).Results, Of(read, Data).Results);
    }

    [Theory]
    [InlineData(double.NaN)]
    [InlineData(double.NegativeInfinity)]
    [InlineData(double.Epsilon)]
    [InlineData(double.MaxValue)]
    [InlineData(-0.0)]
    [InlineData(12345678901234567890.0)]
    [InlineData(0.1 + 0.2)]
    public void Any_number_survives_in_any_culture(double value)
    {
        FitOutcome fit = Read(Saved)[0] with { LogLikelihood = value };
        CultureInfo before = CultureInfo.CurrentCulture;
        CultureInfo.CurrentCulture = new("sv-SE");
        try
        {
            double read = Read(FitFile.Write([fit]))[0].LogLikelihood;
            Assert.Equal(BitConverter.DoubleToInt64Bits(value), BitConverter.DoubleToInt64Bits(read));
        }
        finally
        {
            CultureInfo.CurrentCulture = before;
        }
    }

    [Fact]
    public void The_file_does_not_grow_with_the_rows()
    {
        FitOutcome fit = FitOf(TableOf(RandomData(new(1), 100_000, predictors: 1), "y ~ x1"), Classical);
        Assert.InRange(FitFile.Write([fit]).Length, 1, 25_000);
    }

    [Fact]
    public void A_file_that_is_cut_short_anywhere_is_refused()
    {
        for (int length = 0; length < Saved.TrimEnd().Length; length += 7)
        {
            Fails(ErrorId.InvalidFit, () => Read(Saved[..length]));
        }
    }

    [Fact]
    public void Every_member_must_be_there()
    {
        int count = Nodes(JsonNode.Parse(Saved)).Count();
        for (int i = 1; i < count; i++)
        {
            JsonNode root = JsonNode.Parse(Saved);
            JsonNode node = Nodes(root).ElementAt(i);
            if (node.Parent is not JsonObject owner) continue;
            owner.Remove(node.GetPropertyName());
            Fails(ErrorId.InvalidFit, () => Read(root.ToJsonString()));
        }
    }

    [Theory]
    [InlineData("null")]
    [InlineData("-1")]
    [InlineData("1e300")]
    [InlineData("\"NaN\"")]
    [InlineData("[]")]
    public void Any_value_in_any_place_is_refused_or_usable(string value)
    {
        int count = Nodes(JsonNode.Parse(Saved)).Count();
        for (int i = 1; i < count; i++)
        {
            JsonNode root = JsonNode.Parse(Saved);
            Nodes(root).ElementAt(i).ReplaceWith(JsonNode.Parse(value));
            Exception error = Record.Exception(() => Of(Read(root.ToJsonString())[0], Data));
            Assert.True(error is null or HetTestException, $"{error}");
        }
    }

    [Theory]
    [InlineData("\"version\": 1,", "\"version\": 1, \"version\": 1,", "a name twice")]
    [InlineData("\"version\": 1,", "\"version\": 1.5,", "version (line 3) must be a whole number")]
    [InlineData("HetTest.RegressionFit", "Other", "not a file of saved fits")]
    [InlineData("\"Reml\"", "\"2\"", "estimator (line 9) cannot be '2'")]
    [InlineData("\"Reml\"", "\"LeastSquares\"", "does not match the variance")]
    [InlineData("y ~ x1 + g", "y ~ x2 + g", "do not belong together")]
    [InlineData("y ~ x1 + g", "y ~ $(Get-Date)", "do not belong together")]
    [InlineData("\"b\",", "\"a\",", "has 'a' twice")]
    [InlineData("\"covarianceFactor\": [", "\"covarianceFactor\": [1, ", "has 5 items, not 4")]
    [InlineData("\"pair\": [0, 0]", "\"pair\": [4, 0]", "from 0 to 3")]
    [InlineData("\"ranks\": [1, 2,", "\"ranks\": [2, 1,", "out of order")]
    [InlineData("\n}\n", "\n}\n{}", "not valid JSON")]
    public void Damage_is_named(string part, string replacement, string finding)
    {
        Assert.Contains(part, Saved);
        Assert.Contains(finding, Fails(ErrorId.InvalidFit, () => Read(Saved.Replace(part, replacement))).Message);
    }

    [Theory]
    [InlineData("mean")]
    [InlineData("variance")]
    public void Coefficients_in_another_order_are_refused(string part)
    {
        JsonNode root = JsonNode.Parse(Saved);
        JsonArray coefficients = root["fits"][0]["estimates"][part].AsArray();
        JsonNode first = coefficients[0];
        coefficients.RemoveAt(0);
        coefficients.Add(first);
        Assert.Contains("in order", Fails(ErrorId.InvalidFit, () => Read(root.ToJsonString())).Message);
    }

    [Theory]
    [InlineData("moments", "[]", "with itself")]
    [InlineData("moments", """[{ "pair": [0, 0], "columns": [0], "values": [1e300] }]""", "between -1 and 1")]
    [InlineData("factor", "[[0, 0], [0, 0]]", "out of scale")]
    [InlineData("factor", "[[1e300, 0], [0, 2]]", "out of scale")]
    [InlineData("factor", "[[2, 0]]", "not 2")]
    public void Slopes_of_an_impossible_size_are_refused(string part, string value, string finding)
    {
        JsonNode root = JsonNode.Parse(Saved);
        root["fits"][0]["estimates"]["covarianceSlopes"][part] = JsonNode.Parse(value);
        Assert.Contains(finding, Fails(ErrorId.InvalidFit, () => Read(root.ToJsonString())).Message);
    }

    [Fact]
    public void A_later_version_is_told_from_damage() =>
        Fails(ErrorId.UnsupportedVersion, () => Read("""{ "format": "HetTest.RegressionFit", "version": 99 }"""));

    [Fact]
    public void Members_of_a_later_release_and_another_encoding_are_accepted()
    {
        string later = Saved.Replace("\"lag\"", "\"$type\": \"System.Version\", \"lag\"");
        using MemoryStream stream = new([.. Encoding.Unicode.GetPreamble(), .. Encoding.Unicode.GetBytes(later)]);
        Assert.Equal(Saved, FitFile.Write(FitFile.Read(stream, "'fit.json'")));
    }

    private static FitOutcome[] Read(string text) =>
        FitFile.Read(new MemoryStream(Encoding.UTF8.GetBytes(text)), "'fit.json'");

    /// <summary>Of a list, only the first two items.</summary>
    private static IEnumerable<JsonNode> Nodes(JsonNode node) => node switch
    {
        null => [],
        JsonObject members => members.SelectMany(member => Nodes(member.Value)).Prepend(node),
        JsonArray items => items.Take(2).SelectMany(Nodes).Prepend(node),
        _ => [node],
    };

    /// <summary>The levels c of g and q of h never meet, so their interaction has a column that is left out.</summary>
    private static Dictionary<string, Array> MakeData()
    {
        Dictionary<string, Array> data = RandomData(new(2), 80, predictors: 2, delta: 1);
        data["y"] = Array.ConvertAll((double[])data["y"], y => y + 10);
        data["g"] = Enumerable.Range(0, 80).Select(i => $"{"aabbc"[i % 5]}").ToArray();
        data["h"] = Enumerable.Range(0, 80).Select(i => $"{"pqpqp"[i % 5]}").ToArray();
        return data;
    }
}
