# Reading and testing a large file, against R.

$million = Get-DataFile plain 1000000
$formula = 'y ~ x1 + x2 + x3 + x4 + x5'
$test = "Test-Heteroskedasticity -Formula '$formula'"

Compare-Process "Koenker's test on 1,000,000 rows" (New-RContender 'fread + bptest' 'koenker', $million, $formula) @(
    New-Contender 'Koenker' "$test -Path $million -Method Koenker"
)
Compare-Process 'The default test on 1,000,000 rows' (New-RContender 'fread + remlscore' 'reml', $million, $formula) @(
    New-Contender 'The default test' "$test -Path $million"
    New-Contender 'Auto' "$test -Path $million -Method Auto"
    New-Contender 'The default, a tenth of the rows' "$test -Path $(Get-DataFile plain 100000)"
)
