# Many small groups, against a loop in R. With every method, the bootstraps are nearly all the work.

$file = Get-DataFile grouped 300000
$formula = 'y ~ x1 + x2 + x3 + x4 + x5'
$test = "Test-Heteroskedasticity -Formula '$formula' -GroupBy g -ErrorAction Ignore"
Compare-Process '10,000 groups of 30 rows' (New-RContender 'bptest on each' 'koenker_groups', $file, $formula) @(
    New-Contender 'The default test' "$test -Path $file"
    New-Contender 'Auto' "$test -Path $file -Method Auto"
    New-Contender 'All, on 100 groups' "$test -Path $(Get-DataFile grouped 3000) -Method All"
)
