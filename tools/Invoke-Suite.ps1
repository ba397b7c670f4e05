# Runs the Pester suite once, in this process, and writes the numbers passed, failed and skipped to the summary file.
param(
    [Parameter(Mandatory)] [string] $Pester,
    [Parameter(Mandatory)] [string] $Module,
    [Parameter(Mandatory)] [string] $Summary,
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
$result = Invoke-Pester -Configuration @{
    Run    = @{ Path = "$PSScriptRoot/../tests/Pester"; PassThru = $true }
    Filter = @{ ExcludeTag = @(if (-not $WithInstall) { 'Install' }) }
}
$failed = $result.FailedCount + $result.FailedBlocksCount + $result.FailedContainersCount
$skipped = $result.SkippedCount + $result.InconclusiveCount
$result.PassedCount, $failed, $skipped | Set-Content -LiteralPath $Summary
