using HetTest.Core.Modelling;

namespace HetTest.Core.Tests;

public class MisunderstandingsTests
{
    private static string NoteOn(ModelRequest request) =>
        Notice.Join(TableOf(RandomData(new(1), 10, predictors: 3), request).DataWarnings);

    [Fact]
    public void An_ignored_bar_is_shown_as_fixed_effects()
    {
        ModelRequest request = new() { Formula = "y ~ x1 | x2 + x3", UsesVariancePredictors = false };
        Assert.Contains("-Formula 'y ~ x1 + C(x2) + C(x3)'", NoteOn(request));
        Assert.Null(NoteOn(request with { UsesVariancePredictors = true }));
        Assert.Null(NoteOn(request with { Formula = "y ~ x1 | x1" }));
    }

    [Fact]
    public void An_order_that_is_not_tested_is_shown_as_a_variance_term()
    {
        ModelRequest request = new() { Formula = "y ~ x1", OrderBy = "x2", IsOrderOptional = true };
        Assert.Contains("-Formula 'y ~ x1 | x1 + x2'", NoteOn(request));
        Assert.Null(NoteOn(request with { IsOrderOptional = false }));
        Assert.Null(NoteOn(request with { Formula = "y ~ x1 | x2" }));
    }
}
