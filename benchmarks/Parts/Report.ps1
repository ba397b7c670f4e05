# The report, against the cmdlets whose numbers it shows, called one after another in one process.

$models = [ordered] @{
    'CPS1988'                   = "wage education, experience, ethnicity -Path $(Get-PublicData AER CPS1988)"
    '200 levels on 10,000 rows' = "y g, x1, x2 -Path $(Get-DataFile levels 10000 -Unscaled)"
}
foreach ($name in $models.Keys) {
    $model = $models[$name]
    $calls = 'Test-Heteroskedasticity', 'Measure-Spread', 'Find-RegressionModel' | ForEach-Object { "$_ $model" }
    Compare-Process "The report on $name" (New-Contender 'Its cmdlets' ($calls -join ' | Out-Null; ')) @(
        New-Contender 'The report' "Export-HeteroskedasticityReport $model -OutputPath report.html -Force" -Target 1.5
    )
}
