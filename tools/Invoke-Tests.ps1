# Runs the numerical tests, then the Pester suite in each supported setting.
# Ends with the names of the failures and the totals, and exits with 1 if any test failed.
$ErrorActionPreference = 'Stop'
. "$PSScriptRoot/Common.ps1"
$results = "$ProjectRoot/artifacts/test-results"
$totals = @{ Passed = 0; Failed = 0; Skipped = 0 }
$failures = [Collections.Generic.List[string]]::new()

function Test-PlainPath([string] $Path) { $Path -notmatch '[][*?`''"$]' }

function Format-Counts([int] $Passed, [int] $Failed, [int] $Skipped) {
    "$Passed passed, $Failed failed" + $(if ($Skipped) { ", $Skipped skipped" })
}

function Add-Run([string] $Name, [int] $ExitCode, [int] $Passed, [int] $Failed, [int] $Skipped, [string[]] $Names) {
    # A run that crashed, or found no tests, counts as a failure.
    if ($Failed -eq 0 -and ($ExitCode -or $Passed -eq 0)) { $Failed, $Names = 1, 'the run itself' }
    foreach ($test in $Names | Where-Object { $_ }) { $failures.Add("Failed in ${Name}: $test") }
    $totals.Passed += $Passed
    $totals.Failed += $Failed
    $totals.Skipped += $Skipped
    "== ${Name}: $Passed of $($Passed + $Failed + $Skipped) tests pass"
}

function Invoke-CoreTests {
    $logging = '--results-directory', $results, '--logger', 'trx;LogFileName=core.trx'
    dotnet test "$ProjectRoot/tests/HetTest.Core.Tests" --configuration Release @logging
    $log = [xml] (Get-Content -LiteralPath "$results/core.trx" -Raw -ErrorAction Ignore)
    $counters = $log.TestRun.ResultSummary.Counters
    $skipped = [int] $counters.total - $counters.passed - $counters.failed
    $names = ($log.TestRun.Results.UnitTestResult | Where-Object outcome -EQ Failed).testName
    Add-Run 'Core library' $LASTEXITCODE $counters.passed $counters.failed $skipped $names
}

function Copy-StandardBuild([string] $Destination) {
    # Windows PowerShell cannot run everywhere, so its build is tested by making it the root module in this PowerShell.
    Copy-Module $Destination
    $manifest = "$Destination/HetTest.psd1"
    (Get-Content -LiteralPath $manifest) -replace 'net8\.0', 'netstandard2.0' | Set-Content -LiteralPath $manifest
}

function Invoke-PesterTests {
    Invoke-Dotnet build "$ProjectRoot/tests/PowerShell74" --configuration Release --verbosity quiet
    $packages = dotnet msbuild "$ProjectRoot/tests/PowerShell74" -getProperty:NuGetPackageRoot
    $oldMathNet = "$packages/mathnet.numerics/4.15.0/lib/netstandard2.0/MathNet.Numerics.dll"
    $standard = "$ProjectRoot/artifacts/netstandard/HetTest"
    Copy-StandardBuild $standard

    $suite = '-File', "$PSScriptRoot/Invoke-Suite.ps1", '-Pester', "$packages/pester/6.2.0/tools/Pester.psd1"
    $current = @(Get-PowerShellCommand) + $suite
    $oldest = @("$ProjectRoot/artifacts/bin/PowerShell74/release/pwsh", '-NoProfile') + $suite
    $commands = [ordered] @{
        "PowerShell $($PSVersionTable.PSVersion)" = $current + @('-Module', $ProjectRoot, '-WithInstall')
        'PowerShell 7.4'                          = $oldest + @('-Module', $ProjectRoot)
        'The netstandard2.0 build'                = $current + @('-Module', $standard)
        'After MathNet 4.15'                      = $current + @('-Module', $ProjectRoot, '-Preload', $oldMathNet)
    }

    # The settings can run side by side, because each has its own process and writes only to its own TestDrive.
    $commands.GetEnumerator() | ForEach-Object -ThrottleLimit ([Environment]::ProcessorCount) -Parallel {
        $summary = Join-Path $using:results "$($_.Key).txt"
        $program, $arguments = $_.Value
        $output = & $program @arguments -Summary $summary 2>&1 | ForEach-Object { "$_" }
        @{ Name = $_.Key; Output = $output; ExitCode = $LASTEXITCODE; Summary = $summary }
    } | ForEach-Object {
        $_.Output
        $passed, $failed, $skipped, $names = Get-Content -LiteralPath $_.Summary -ErrorAction Ignore
        Add-Run $_.Name $_.ExitCode $passed $failed $skipped $names
    }
}

# Pester and the tests take paths for patterns and paste them into scripts, so they need a folder with a plain name.
$copy = Join-Path ([IO.Path]::GetTempPath()) "HetTest-$(New-Guid)"
if (-not (Test-PlainPath $ProjectRoot) -and (Test-PlainPath $copy)) {
    try {
        Get-ChildItem -LiteralPath $ProjectRoot -Force | Where-Object Name -NotIn artifacts, .git | Copy-Into $copy
        & "$copy/tools/Invoke-Tests.ps1"
    }
    finally { Remove-Folder $copy }
    exit $LASTEXITCODE
}

New-EmptyFolder $results
Invoke-CoreTests
Invoke-PesterTests
$failures
Format-Counts @totals
exit [int] ($totals.Failed -gt 0)
