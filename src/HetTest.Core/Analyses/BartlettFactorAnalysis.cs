using HetTest.Core.Fitting;
using HetTest.Core.Methods;
using HetTest.Core.Modelling;
using static HetTest.Core.Methods.LikelihoodRatio;

namespace HetTest.Core.Analyses;

internal sealed record FactorOutcome(
    string Method,
    double Correction,
    double Factor,
    int DegreesOfFreedom,
    RowsUsed Rows);

/// <summary>The Bartlett factors of a design, which need no response.</summary>
internal static class BartlettFactorAnalysis
{
    public static GroupResults<FactorOutcome>[] Run(ModelData data, VarianceFunction function, Workload workload) =>
        Groups.Analyse<FactorOutcome>(data, workload, (frame, results, share) =>
        {
            Design design = new(frame, function, spareRows: 2);
            results.Add(Factor("LikelihoodRatio", Variant.Plain, design, share));
            results.Add(Factor("ModifiedLikelihoodRatio", Variant.Modified, design, share));
        });

    private static FactorOutcome Factor(string method, Variant variant, Design design, Workload workload)
    {
        int p = RequireTestable(design);
        double correction = Correction(design, variant, workload);
        return new(method, correction, BartlettTerm.Factor(correction, p), p, RowsUsed.Of(design.Frame));
    }
}
