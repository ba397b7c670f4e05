# Categories of many levels, each of which is a column of the model. Fewer rows would leave some levels empty.

$file = Get-DataFile levels 10000 -Unscaled
foreach ($model in @{ Formula = 'y ~ g + x1 + x2' }, @{ Formula = 'y ~ g + h'; OfRelease = 0.25 }) {
    $test = "Test-Heteroskedasticity -Path $file -Formula '$($model.Formula)'"
    $peer = New-RContender 'bptest' 'koenker', $file, $model.Formula
    Compare-Process "200 levels on 10,000 rows, $($model.Formula)" $peer @(
        New-Contender "Koenker's test" "$test -Method Koenker"
        New-Contender 'The default test' $test -OfRelease $model.OfRelease
    )
}
