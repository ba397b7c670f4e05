using HetTest.Core.Modelling;

namespace HetTest.Core.Methods.Mending;

/// <summary>Candidates that are worth their cost only along a regressor in which the mean surely curves.</summary>
internal static class CurveRefinements
{
    private const int MostPartners = 8, MostPartnerColumns = 5, JumpWindow = 4;

    /// <summary>The same curve, but differing by each other term.</summary>
    public static IEnumerable<Curve> Varying(Curve curve, Regressors regressors)
    {
        Regressor x = curve.Columns[0].First;
        foreach (ModelColumn[] term in CurveCandidates.MainTerms(regressors.Design).Take(MostPartners))
        {
            Regressor[] partners = term.Length <= MostPartnerColumns ? Array.ConvertAll(term, regressors.Of) : [];
            if (partners.Length == 0 || partners.Contains(x)) continue;
            yield return new(
                $"an interaction of {x.Name} and {term[0].Term!.Name}",
                [.. curve.Columns.SelectMany(column => partners.Select(partner => Times(column, partner)))],
                [.. curve.Stops.Select(stop => stop * partners.Length)]);
        }
    }

    /// <summary>A step, at the place where the residuals before and after it differ most.</summary>
    public static Curve Jump(Regressor x, double[] residuals)
    {
        int[] rows = [.. Enumerable.Range(0, residuals.Length).OrderBy(row => x.Values[row])];
        double largest = -1, knot = 0;
        for (int place = JumpWindow; place <= rows.Length - JumpWindow; place++)
        {
            (double before, double after) = (x.Values[rows[place - 1]], x.Values[rows[place]]);
            double jump = 0;
            for (int i = 0; i < JumpWindow; i++) jump += residuals[rows[place + i]] - residuals[rows[place - 1 - i]];
            if (after - before <= Regressor.Tie || Math.Abs(jump) <= largest) continue;
            largest = Math.Abs(jump);
            knot = (before + after) / 2;
        }
        return new(CurveCandidates.CurveIn(x), [new(x, x, (a, _) => a > knot ? 1 : 0)]) { Tries = rows.Length };
    }

    private static CurveColumn Times(CurveColumn column, Regressor partner) =>
        new(column.First, partner, (a, b) => column.Shape(a, a) * b);
}
