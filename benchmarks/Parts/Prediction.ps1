# Predictions stream, so their memory should not grow with the new rows.

$million = Get-DataFile plain 1000000
$tenth = Get-DataFile plain 100000
$fit = "Get-RegressionFit y x1, x2, x3, x4, x5 -Estimator Reml -Path $(Get-DataFile plain 1000 -Unscaled)"
$predict = "Get-RegressionPrediction -Fit ($fit)"
Compare-Process 'Predicting 1,000,000 rows from a REML fit' (New-Contender 'Import-Csv alone' "Import-Csv $million") @(
    New-Contender 'By pipeline' "Import-Csv $million | $predict" -Target 2
    New-Contender 'By pipeline, a tenth of the rows' "Import-Csv $tenth | $predict"
    New-Contender 'By -Path' "$predict -Path $million"
)
