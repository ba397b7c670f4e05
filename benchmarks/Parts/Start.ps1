# Import and first call, which are mostly compiling. The runs are short, so there are more of them.

$test = "Test-Heteroskedasticity -Path '$("$ProjectRoot/examples/assay.csv".Replace("'", "''"))' Signal Dose"
$start = @{ Name = 'PowerShell alone'; Command = New-PowerShellCommand '$null' }
Compare-Process "The README's first example" $start -Rounds (5 * $Runs) @(
    New-Contender 'Imported, run and printed' $test -Print -OfRelease 0.75
    New-Contender 'On one thread' "$test -ThrottleLimit 1" -Print
    New-Contender 'With 9,999 replicates' "$test -PValueMethod MonteCarlo" -Print
)
