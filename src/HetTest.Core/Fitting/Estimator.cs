using HetTest.Core.Modelling;

namespace HetTest.Core.Fitting;

internal enum Estimator
{
    LeastSquares,
    MaximumLikelihood,
    Reml,
    Robust,
}
