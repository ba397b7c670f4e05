namespace HetTest.Core.Fitting;

/// <summary>The ways to estimate the covariance of the mean coefficients.</summary>
internal enum Covariance
{
    Classical,
    HC0,
    HC1,
    HC2,
    HC3,
    HC4,
    HC4m,
    HC5,
    CR1,
    CR2,
    NeweyWest,
}
