# What the verdict's checks and Auto cost, against the default test of release 1.0, which had neither.

$test = 'Test-Heteroskedasticity y x1, x2, x3, x4, x5'

$rows = "$test -Path $(Get-DataFile plain 1000000)"
Compare-Process 'The verdict on 1,000,000 rows (target: under 400 MB)' (New-ReleaseContender 'default test' $rows) @(
    New-Contender 'The default test' $rows -Target 1.3
    New-Contender 'Auto' "$rows -Method Auto" -Target 1.6
)

$groups = "$test -Path $(Get-DataFile grouped 300000) -GroupBy g"
Compare-Process 'The verdict on 10,000 groups of 30 rows' (New-ReleaseContender 'default test' $groups) @(
    New-Contender 'The default test' $groups
    New-Contender 'Auto' "$groups -Method Auto" -Target 2
)
