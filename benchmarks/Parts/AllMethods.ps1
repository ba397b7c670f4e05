# Every method on many groups, where the bootstraps are nearly all the work. It is long enough to need only one run.

$file = Get-DataFile grouped 30000
$test = "Test-Heteroskedasticity y x1, x2, x3, x4, x5 -Path $file -GroupBy g -Method All -ErrorAction Ignore"
Compare-Process '-Method All on 1,000 groups of 30 rows' (New-ReleaseContender 'fewer methods' $test) -Rounds 1 @(
    New-Contender 'All' $test
)
