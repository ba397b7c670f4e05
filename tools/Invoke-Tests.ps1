# Runs the numerical tests, then the Pester suite in each supported setting. Ends with the totals; exits with 1 if any failed.
$ErrorActionPreference = 'Stop'
. "$PSScriptRoot/Common.ps1"
$results = New-Item "$ProjectRoot/artifacts/test-results" -ItemType Directory -Force
Remove-Item "$results/*" -Recurse -Force
$passed = $failed = 0

function Add-Run([string] $Name, [int] $Passes, [int] $Failures) {
    # A run that crashed, or found no tests, counts as a failure.
    if ($Failures -eq 0 -and ($LASTEXITCODE -or $Passes -eq 0)) { $Failures = 1 }
    $script:passed += $Passes
    $script:failed += $Failures
    "== ${Name}: $Passes of $($Passes + $Failures) tests pass"
}

dotnet test "$ProjectRoot/tests/HetTest.Core.Tests" --configuration Release --results-directory $results --logger 'trx;LogFileName=core.trx'
$counters = if (Test-Path "$results/core.trx") { ([xml] (Get-Content "$results/core.trx" -Raw)).TestRun.ResultSummary.Counters }
Add-Run 'Core library' $counters.passed $counters.failed

Invoke-Dotnet build "$ProjectRoot/tests/PowerShell74" --configuration Release --verbosity quiet
$packages = dotnet msbuild "$ProjectRoot/tests/PowerShell74" -getProperty:NuGetPackageRoot

# Windows PowerShell cannot run everywhere, so its build is tested by making it the root module in this PowerShell.
$standard = "$ProjectRoot/artifacts/netstandard/HetTest"
Copy-Module $standard
(Get-Content "$standard/HetTest.psd1") -replace 'net8\.0', 'netstandard2.0' | Set-Content "$standard/HetTest.psd1"

$current = @(Get-PowerShellCommand)
$settings = [ordered] @{
    "PowerShell $($PSVersionTable.PSVersion)" = $current, @('-Module', $ProjectRoot, '-WithInstall')
    'PowerShell 7.4'                          = @("$ProjectRoot/artifacts/bin/PowerShell74/release/pwsh", '-NoProfile'), @('-Module', $ProjectRoot)
    'The netstandard2.0 build'                = $current, @('-Module', $standard)
    'After MathNet 4.15'                      = $current, @('-Module', $ProjectRoot, '-Preload', "$packages/mathnet.numerics/4.15.0/lib/netstandard2.0/MathNet.Numerics.dll")
}
foreach ($name in $settings.Keys) {
    $summary = Join-Path $results "$name.txt"
    $program, $arguments = $settings[$name][0] + '-File' + "$PSScriptRoot/Invoke-Suite.ps1" + '-Pester' + "$packages/pester/6.2.0/tools/Pester.psd1" + '-Summary' + $summary + $settings[$name][1]
    & $program @arguments
    $passes, $failures = Get-Content $summary -ErrorAction Ignore
    Add-Run $name $passes $failures
}
"$passed passed, $failed failed"
exit [int] ($failed -gt 0)
