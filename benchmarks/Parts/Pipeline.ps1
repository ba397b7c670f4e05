# Rows that come as objects, against Import-Csv. Predictions stream, so their memory should not grow with the rows.

$million = Get-DataFile plain 1000000
$model = 'y x1, x2, x3, x4, x5'
$fit = "Get-RegressionFit $model -Estimator Reml -Path $(Get-DataFile plain 1000 -Unscaled)"
$predict = "Get-RegressionPrediction -Fit ($fit)"
Compare-Process '1,000,000 rows by pipeline' (New-Contender 'Import-Csv alone' "Import-Csv $million") @(
    New-Contender 'Into the default test' "Import-Csv $million | Test-Heteroskedasticity $model" -Target 1.4
    New-Contender 'Into predictions' "Import-Csv $million | $predict" -Target 2
    New-Contender 'The same, a tenth of the rows' "Import-Csv $(Get-DataFile plain 100000) | $predict"
    New-Contender 'Predictions by -Path' "$predict -Path $million"
)
