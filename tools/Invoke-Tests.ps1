# Runs the numerical tests, and the Pester suite in each supported setting; build.ps1 describes the parameters.
# Ends with the names of the failures and the totals, and exits with 1 if any test failed, or none ran.
param([string[]] $On, [string] $Filter, [string] $Configuration)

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
    # A run that crashed, or found no tests without a filter, counts as a failure.
    $isEmpty = $Passed -eq 0 -and -not $Filter
    if ($Failed -eq 0 -and ($ExitCode -or $isEmpty)) { $Failed, $Names = 1, 'the run itself' }
    foreach ($test in $Names | Where-Object { $_ }) { $failures.Add("Failed in ${Name}: $test") }
    $totals.Passed += $Passed
    $totals.Failed += $Failed
    $totals.Skipped += $Skipped
    "== ${Name}: $Passed of $($Passed + $Failed + $Skipped) tests pass"
}

function Read-Summary([string] $Name) {
    # The numbers passed, failed and skipped, and then the name of each failure.
    if ($Name -ne 'Core') { return Get-Content -LiteralPath "$results/$Name.txt" -ErrorAction Ignore }
    $run = ([xml] (Get-Content -LiteralPath "$results/Core.trx" -Raw -ErrorAction Ignore)).TestRun
    $counters = $run.ResultSummary.Counters
    $counters.passed, $counters.failed, ([int] $counters.total - $counters.passed - $counters.failed)
    ($run.Results.UnitTestResult | Where-Object outcome -EQ Failed).testName
}

function Copy-StandardBuild([string] $Destination) {
    # Windows PowerShell cannot run everywhere, so its build is tested by making it the root module in this PowerShell.
    Copy-Module $Destination
    $manifest = "$Destination/HetTest.psd1"
    (Get-Content -LiteralPath $manifest) -replace 'net8\.0', 'netstandard2.0' | Set-Content -LiteralPath $manifest
}

function Get-CoreCommand {
    $project = "$ProjectRoot/tests/HetTest.Core.Tests"
    Invoke-Dotnet build $project --configuration $Configuration --verbosity quiet | Out-Host
    'dotnet', 'test', $project, '--no-build', '--configuration', $Configuration
    '--results-directory', $results, '--logger', 'trx;LogFileName=Core.trx'
    if ($Filter) { '--filter', "FullyQualifiedName~$($Filter -replace '\W', '_')" }
}

function Get-PesterCommand([string] $Name) {
    $project = "$ProjectRoot/tests/PowerShell74"
    $module = $ProjectRoot
    if ($Name -eq 'Oldest') {
        Invoke-Dotnet build $project --configuration Release --verbosity quiet | Out-Host
        "$ProjectRoot/artifacts/bin/PowerShell74/release/pwsh", '-NoProfile'
    }
    else { Get-PowerShellCommand }
    if ($Name -eq 'Standard') {
        $module = "$ProjectRoot/artifacts/netstandard/HetTest"
        Copy-StandardBuild $module
    }

    '-File', "$PSScriptRoot/Invoke-Suite.ps1", '-Pester', "$packages/pester/6.2.0/tools/Pester.psd1"
    '-Module', $module, '-Summary', "$results/$Name.txt"
    if ($Filter) { '-Filter', $Filter }
    if ($Name -eq 'Current') { '-WithInstall' }
    if ($Name -eq 'Oldest') { '-Preload', "$packages/mathnet.numerics/4.15.0/lib/netstandard2.0/MathNet.Numerics.dll" }
}

# Pester and the tests take paths for patterns and paste them into scripts, so they need a folder with a plain name.
$copy = Join-Path ([IO.Path]::GetTempPath()) "HetTest-$(New-Guid)"
if (-not (Test-PlainPath $ProjectRoot) -and (Test-PlainPath $copy)) {
    try {
        Get-ChildItem -LiteralPath $ProjectRoot -Force | Where-Object Name -NotIn artifacts, .git | Copy-Into $copy
        & "$copy/tools/Invoke-Tests.ps1" @PSBoundParameters
    }
    finally { Remove-Folder $copy }
    exit $LASTEXITCODE
}

New-EmptyFolder $results
Invoke-Dotnet restore "$ProjectRoot/tests/PowerShell74" --verbosity quiet
$packages = dotnet msbuild "$ProjectRoot/tests/PowerShell74" -getProperty:NuGetPackageRoot
$runs = foreach ($name in $On) {
    @{ Name = $name; Command = if ($name -eq 'Core') { Get-CoreCommand } else { Get-PesterCommand $name } }
}

# They can run side by side, because each has its own process and writes only to its own TestDrive.
$runs | ForEach-Object -ThrottleLimit ([Environment]::ProcessorCount) -Parallel {
    $program, $arguments = $_.Command
    $output = & $program @arguments 2>&1 | ForEach-Object { "$_" }
    @{ Name = $_.Name; Output = $output; ExitCode = $LASTEXITCODE }
} | ForEach-Object {
    $_.Output
    $passed, $failed, $skipped, $names = Read-Summary $_.Name
    Add-Run $_.Name $_.ExitCode $passed $failed $skipped $names
}
$failures
Format-Counts @totals
exit [int] ($totals.Failed -gt 0 -or $totals.Passed -eq 0)
