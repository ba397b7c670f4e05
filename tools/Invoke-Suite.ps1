# Runs the Pester suite once, in this process.
# The summary file gets the numbers passed, failed and skipped, and then the name of each failure.
param(
    [Parameter(Mandatory)] [string] $Pester,
    [Parameter(Mandatory)] [string] $Module,
    [Parameter(Mandatory)] [string] $Summary,
    [string] $Filter,
    [string] $Preload,
    [switch] $WithInstall
)

$ProgressPreference = 'SilentlyContinue'
if ($Preload) {
    Add-Type -LiteralPath $Preload -ErrorAction Stop
    $null = [MathNet.Numerics.SpecialFunctions]::Gamma(3)
}
Import-Module $Pester -ErrorAction Stop
Import-Module "$Module/HetTest.psd1" -ErrorAction Stop
$files = Get-ChildItem -LiteralPath "$PSScriptRoot/../tests/Pester" -Filter *.Tests.ps1
$named = @($files | Where-Object Name -Like "*$Filter*")
$result = Invoke-Pester -Configuration @{
    Run    = @{ Path = @(if ($named) { $named } else { $files }).FullName; PassThru = $true }
    Filter = @{ FullName = @(if (-not $named) { "*$Filter*" }); ExcludeTag = @(if (-not $WithInstall) { 'Install' }) }
}
$failed = $result.FailedCount + $result.FailedBlocksCount + $result.FailedContainersCount
$skipped = $result.SkippedCount + $result.InconclusiveCount
$failures = @($result.Failed.ExpandedPath) + $result.FailedBlocks.ExpandedPath + $result.FailedContainers.Name
@($result.PassedCount, $failed, $skipped) + $failures | Set-Content -LiteralPath $Summary
