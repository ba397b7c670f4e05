# A category of many levels, each of which is a column of the model. Fewer rows would leave some levels empty.

$file = Get-DataFile levels 10000 -Unscaled
foreach ($formula in 'y ~ g', 'y ~ g + x1 + x2') {
    $model = "-Path $file -Formula '$formula'"
    $test = "Test-Heteroskedasticity $model"
    Compare-Process "200 levels on 10,000 rows, $formula" (New-ReleaseContender 'default test' $test) @(
        New-Contender 'The default test' $test -Target 0.5
    )
    Compare-Process "The report on $formula" (New-Contender 'Its test alone' $test) @(
        New-Contender 'The report' "Export-HeteroskedasticityReport $model -OutputPath report.html -Force"
    )
}
