using HetTest.Core.Data;
using HetTest.Core.Methods;
using HetTest.Core.Regression;
using static HetTest.Core.Methods.LikelihoodRatio;

namespace HetTest.Core.Analyses;

internal sealed record FactorOutcome(string Method, double Correction, double Factor, int DegreesOfFreedom, RowsUsed Rows);

/// <summary>The Bartlett factors of a design, which need no response.</summary>
internal static class BartlettFactorAnalysis
{
    public static Findings<FactorOutcome>[] Run(Table table, VarianceFunction function, Workload workload) =>
        Groups.Analyse<FactorOutcome>(table, workload, (frame, findings, share) =>
        {
            Design design = new(frame, function, spareRows: 2);
            int p = RequireTestable(design);
            foreach ((string method, Variant variant) in new[] { (nameof(LikelihoodRatio), Variant.Plain), ("ModifiedLikelihoodRatio", Variant.Modified) })
            {
                double correction = Correction(design, variant, share);
                findings.Add(new(method, correction, BartlettTerm.Factor(correction, p), p, RowsUsed.Of(frame)));
            }
        });
}
