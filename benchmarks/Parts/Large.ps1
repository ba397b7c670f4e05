# Reading and testing a large file, against R and against Import-Csv.

$million = Get-DataFile plain 1000000
$test = 'Test-Heteroskedasticity y x1, x2, x3, x4, x5'

Compare-Process "Koenker's test on 1,000,000 rows" (New-RContender 'fread + bptest' 'koenker', $million) @(
    New-Contender 'By -Path' "$test -Path $million -Method Koenker"
)
Compare-Process 'The default test on 1,000,000 rows' (New-RContender 'fread + remlscore' 'reml', $million) @(
    New-Contender 'By -Path' "$test -Path $million"
    New-Contender 'By -Path, a tenth of the rows' "$test -Path $(Get-DataFile plain 100000)"
)
Compare-Process '1,000,000 rows by pipeline' (New-Contender 'Import-Csv alone' "Import-Csv $million") @(
    New-Contender 'Redirected to $null' "Import-Csv $million > `$null"
    New-Contender 'Into the default test' "Import-Csv $million | $test" -Target 1.2
)
