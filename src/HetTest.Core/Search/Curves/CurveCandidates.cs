using HetTest.Core.Modelling;
using MathNet.Numerics.Statistics;

namespace HetTest.Core.Search.Curves;

/// <summary>The curves that a design's mean may lack, and which of them a sweep of the search tries.</summary>
internal sealed class CurveCandidates
{
    // Of more terms, only the strongest interact, each number is screened by a cubic, and they share the level.
    private const int FewTerms = 8;
    private const int MostProducts = 30;

    // The columns that are tried without a sign. A wave or a peak shows none in the first few.
    private const int SplinePatience = 9;
    private const int SurfacePatience = 14;
    private const int PairPatience = 4;

    // How many independent tests the best knot of each kind amounts to.
    private const int StepTries = 20;
    private const int HingeTries = 5;

    private readonly Subsample rows;
    private readonly List<Shapes> numbers;
    private readonly List<Shapes> interacting;

    public CurveCandidates(Subsample rows)
    {
        this.rows = rows;
        Design design = rows.Design;
        Shapes ShapesOf(IEnumerable<ModelColumn> columns) => new([.. columns.Select(rows.Regressor)]);

        // If the mean depends on a variance predictor that it leaves out, the residuals grow towards both its ends.
        IEnumerable<ModelColumn> outside = design.Formula.VarianceTerms is null || !design.HasVariancePredictors
            ? []
            : design.VarianceColumns.Where(z => z.Term is { } term && !design.Formula.Terms.Contains(term));
        numbers = [.. rows.NumbersAmong(design.MeanColumns.Concat(outside)).Select(x => ShapesOf([x]))];

        IEnumerable<Shapes> categories = design.MeanColumns
            .Where(column => column.IsIndicator && column.Variables.Count == 1)
            .GroupBy(column => column.Term)
            .Where(term => term.Count() <= MostProducts)
            .Select(ShapesOf);
        interacting = [.. numbers.Where(number => number.X.Column.Variables.Count == 1), .. categories];
        if (interacting.Count > FewTerms)
        {
            double[] fitted = rows.Of(rows.FittedColumn);
            double Strength(Factor line) => Math.Abs(Correlation.Pearson(line.X!.Values, fitted));
            interacting = [.. interacting.OrderByDescending(term => term.Line[0].Max(Strength)).Take(FewTerms)];
        }

        // A single index: the one curve that follows a product of three or more terms.
        if (numbers.Count > 0 && interacting.Count > 2 && rows.Fitted is { } index) numbers.Add(new([index]));
    }

    public bool AreNone => numbers.Count == 0 && interacting.Count < 2;

    /// <summary>The part of the search's level that any one number gets.</summary>
    public double ShareOfLevel => Math.Min(1, (double)FewTerms / numbers.Count);

    /// <summary>Tries every number's curves, and every pair of terms: closely where there is a sign.</summary>
    public List<FoundCurve> Sweep(CurveTrial trial)
    {
        List<FoundCurve> found = [];
        double Try(Curve curve)
        {
            if (trial.Try(curve) is not { } result) return 0;
            found.Add(result);
            return result.Evidence;
        }

        List<Shapes> suspects = [];
        bool areFew = numbers.Count <= FewTerms;
        foreach (Shapes number in numbers)
        {
            bool hasSign = Try(new(number.Screen, [], areFew ? SplinePatience : 2)) > CurveTrial.Sign;
            bool isInvolved = areFew && trial.Current.Curves.Any(curve => curve.Involves(number.X));
            if (!number.CanCurve || !(hasSign || isInvolved)) continue;

            suspects.Add(number);
            foreach (Factor[][] spline in number.Splines.Except([number.Screen])) Try(new(spline, [], Patience: 2));
            (Factor step, Factor hinge) = number.BestKnots(trial, rows.RootWeights);
            Try(new([[hinge]], [], Tries: HingeTries));
            Try(new([[step]], [], Tries: StepTries));
            foreach (Shapes other in interacting.Contains(number) ? interacting.Except([number]) : [])
            {
                Try(new([[step]], other.Line, Patience: 2, StepTries));
            }
        }
        if (!rows.Design.HasIntercept) Try(new([[default]], []));

        foreach (Shapes term in interacting)
        {
            foreach (Shapes other in interacting.TakeWhile(other => other != term))
            {
                int products = term.Width * other.Width;
                bool isSuspect = suspects.Contains(term) || suspects.Contains(other);
                int patience = isSuspect ? SurfacePatience : Math.Min(SurfacePatience, PairPatience * products);
                if (products <= MostProducts) Try(new(term.Screen, other.Screen, patience));
            }
        }
        return found;
    }
}
