# Clustered standard errors, against those that take the rows one by one.

$fit = "Get-RegressionFit y x1, x2, x3, x4, x5 -Path $(Get-DataFile clustered 1000000)"
Compare-Process 'Standard errors on 1,000,000 rows' (New-Contender 'HC3' "$fit -Covariance HC3") @(
    New-Contender 'CR2, 10 clusters' "$fit -Covariance CR2 -Cluster few" -Target 2
    New-Contender 'CR2, 100,000 clusters' "$fit -Covariance CR2 -Cluster many" -Target 2
)
