# The spread's effects in a factorial of five two-level factors, against the test of the same model.

foreach ($rows in 320, 100000) {
    $model = "y x1, x2, x3, x4, x5 -Categorical x1, x2, x3, x4, x5 -Path $(Get-DataFile factorial $rows -Unscaled)"
    Compare-Process "A factorial of $rows rows" (New-Contender 'The default test' "Test-Heteroskedasticity $model") @(
        New-Contender 'Measure-Spread' "Measure-Spread $model" -Target 2
    )
}
