using System.Text.Json;
using HetTest.Core.Modelling;

namespace HetTest.Core.Tests;

public class ModelSpecificationTests
{
    private const int Rows = 48;

    private static readonly Dictionary<string, Array> Data = new(RandomData(new(1), Rows, 3))
    {
        ["g"] = Enumerable.Range(0, Rows).Select(i => "cab".Substring(i % 3, 1)).ToArray(),

        // Level v never meets level c of g.
        ["h"] = Enumerable.Range(0, Rows).Select(i => i % 3 != 0 && i % 2 == 0 ? "v" : "u").ToArray(),
        ["unit price"] = Uniforms(new(2), Rows),
    };

    [Theory]
    [InlineData("y ~ x1 * g + log(`unit price`)", "Exponential")]
    [InlineData("y ~ x1 * x2 - x1 - 1 | x1:g + x3", "Power")]
    [InlineData("exp(y) ~ g * h + I(x1 > 0.5) | g * h", "Exponential")]
    [InlineData("y ~ x1:I(g == 'a' | x2 < 0.3) | 1", "Linear")]
    [InlineData("y ~ spline(x1, 3) + x1:g + scale(x2) + offset(sin(pi * x3)) | poly(x2, 2)", "Exponential")]
    [InlineData("y ~ ns(log(x1), 2):relevel(g, ref = 'c') + (h %in% c('v')) | interaction(g, h)", "Exponential")]
    [InlineData("log1p(exp(y)) ~ ifelse(x1 > 0.5, x2, 0) + pmin(x1, x2, 0.4) | log(x3, 2)", "Exponential")]
    public void A_stored_specification_codes_each_row_as_the_design_did(string formula, string function)
    {
        Dictionary<string, string> baselines = formula.Contains("* g") ? new() { ["g"] = "b" } : [];
        ModelRequest request = new() { Formula = formula, Weight = "1 / x3^2", Baselines = baselines };
        Design design = DesignOf(TableOf(Data, request), new(Enum.Parse<VarianceKind>(function)));
        string json = JsonSerializer.Serialize(design.Specification.Stored);
        var model = ModelSpecification.Restore(JsonSerializer.Deserialize<StoredModel>(json));

        Assert.Equal(design.MeanColumns.Select(column => column.Name), model.Mean.Kept.Select(column => column.Name));
        double[] response = design.Frame.Numbers(design.Formula.Response);
        for (int i = 0; i < Rows; i++)
        {
            NewRow row = RowOf(model, i);
            Assert.Equal(design.MeanColumns.Select(column => column.Values()[i]), row.MeanVector());
            Assert.Equal(design.VarianceColumns.Select(column => column.Values()[i]), row.VarianceVector(0));
            Assert.Equal(design.RootWeights[i], Math.Sqrt(row.Weight()));
            Assert.Equal(response[i], row.Response());
            Assert.False(row.IsExtrapolated);
        }
    }

    [Theory]
    [InlineData("y ~ spline(x1, 3) + x1:g", 6)]
    [InlineData("y ~ x1 + spline(x1, 3):g", 10)]
    [InlineData("y ~ g * spline(x1, 2)", 9)]
    public void A_curve_contains_its_number(string formula, int columns) =>
        Assert.Equal(columns, DesignOf(TableOf(Data, formula)).K);

    [Fact]
    public void Some_of_the_rows_keep_the_knots_of_all()
    {
        Design whole = DesignOf(TableOf(Data, "y ~ spline(x1, 3)"));
        Design part = new(whole.Frame.Part([.. Enumerable.Range(0, 20)]), new(), spareRows: 1);
        Assert.Equal(whole.MeanColumns[2].Values().Take(20), part.MeanColumns[2].Values());
    }

    [Fact]
    public void A_new_row_is_refused_where_the_fit_knows_nothing()
    {
        ModelSpecification model = DesignOf(TableOf(Data, "y ~ x1 + g * h")).Specification;
        Fails(ErrorId.UnknownLevel, RowOf(model, 0, ("g", "d")).MeanVector);
        Fails(ErrorId.UnknownLevel, RowOf(model, 0, ("g", "c"), ("h", "v")).MeanVector);
        Fails(ErrorId.MissingCell, RowOf(model, 0, ("h", null)).MeanVector);
        Fails(ErrorId.MissingCell, RowOf(model, 0, ("x1", double.NaN)).MeanVector);
        Assert.Null(RowOf(model, 0, ("y", double.NaN)).Response());
        Assert.True(RowOf(model, 0, ("x1", 1.01)).IsExtrapolated);
        Assert.False(RowOf(model, 0, ("y", 100.0)).IsExtrapolated);
    }

    [Fact]
    public void Stored_values_that_do_not_fit_together_are_refused()
    {
        StoredModel stored = DesignOf(TableOf(Data, "y ~ x1 + g")).Specification.Stored;
        StoredModel[] damaged =
        [
            stored with { Formula = "y ~ x1 +" },
            stored with { Formula = "y ~ x2 + g" },
            stored with { Weight = "1/w" },
            stored with { Weight = "g" },
            stored with { Categories = [] },
            stored with { Categories = [new("g", ["a", "b"])] },
            stored with { Numbers = [] },
            stored with { Mean = new(["x1", "Intercept"], []) },
            stored with { Variance = new([], []) },
            stored with { UsesFittedValues = true },
        ];
        Assert.All(damaged, each => Fails(ErrorId.InvalidFit, () => ModelSpecification.Restore(each)));
    }

    [Fact]
    public void Other_rows_are_coded_with_the_specifications_baseline()
    {
        Dictionary<string, string> baselines = new() { ["g"] = "c" };
        ModelRequest request = new() { Formula = "y ~ x1 + g", Baselines = baselines };
        ModelSpecification model = DesignOf(TableOf(Data, request)).Specification;
        Dictionary<string, Array> other = new(RandomData(new(5), Rows, 1)) { ["g"] = Data["g"] };

        Design design = model.DesignFor(TableOf(other, "y ~ x1 + g").Frames[0], spareRows: 1);
        Assert.Equal([new("g", "c")], model.Baselines);
        Assert.Equal(DesignOf(TableOf(other, request)).MeanCoordinates, design.MeanCoordinates);

        other["g"] = Data["h"];
        Fails(ErrorId.UnknownLevel, () => model.DesignFor(TableOf(other, "y ~ x1 + g").Frames[0], spareRows: 1));
    }

    [Fact]
    public void Designs_with_other_variances_share_the_mean()
    {
        Design design = DesignOf(TableOf(Data, "y ~ x1 + x2"));
        Design power = design.WithVarianceTerms([design.Formula.Terms[1]]).With(new(VarianceKind.Power));
        Assert.Same(design.Mean, power.Mean);
        Assert.Equal("y ~ x1 + x2 | x2", power.Formula.Text);
        Assert.Equal(((double[])Data["x2"]).Select(x => Math.Log(x)), power.VarianceColumns[1].Values());

        Design onFitted = power.WithFittedValues((double[])Data["x3"]);
        Assert.Equal(((double[])Data["x3"]).Select(x => Math.Log(x)), onFitted.VarianceColumns[1].Values());
        Assert.Equal([1, Math.Log(5)], RowOf(onFitted.Specification, 0).VarianceVector(fitted: 5));
        Assert.Equal(2, design.P);
    }

    [Fact]
    public void The_notes_do_not_depend_on_what_was_asked_before()
    {
        Design design = DesignOf(TableOf(Data, "y ~ x1 | g * h"));
        Notice note = Assert.Single(design.Notes);
        Assert.Contains("'g=c:h=v' is left out", note.Text);
        Assert.Equal(4, design.P);
        Assert.Equal([note], design.Notes);
        Assert.Empty(design.MeanNotes);
    }

    [Fact]
    public void Clusters_may_be_many_and_are_no_predictor()
    {
        Dictionary<string, Array> data = RandomData(new(6), 2001, 1);
        data["firm"] = Enumerable.Range(0, 2001).Select(i => i == 0 ? "" : $"{5000 - (i - 1) % 1500}").ToArray();
        ModelData table = TableOf(data, new ModelRequest { Formula = "y ~ .", Cluster = "Firm" });
        Assert.Equal("y ~ x1", table.FormulaText);
        Assert.Equal([1], table.Frames[0].DroppedRows);
        Assert.Equal(Enumerable.Range(0, 2000).Select(i => i % 1500), table.Frames[0].ClusterCodes());
    }

    /// <summary>A row of the data, with some of its cells changed.</summary>
    private static NewRow RowOf(ModelSpecification model, int index, params (string Column, object Value)[] changes)
    {
        var cells = Data.ToDictionary(column => column.Key, column => column.Value.GetValue(index));
        foreach ((string column, object value) in changes) cells[column] = value;
        double[] numbers = [.. model.Numbers.Select(input => (double)cells[input.Name])];
        string[] labels = [.. model.Labels.Select(column => (string)cells[column])];
        return new(model, numbers, labels, index + 1);
    }
}
