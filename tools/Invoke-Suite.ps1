# Runs the Pester suite once, in this process, and writes the numbers passed and failed to the summary file.
param(
    [Parameter(Mandatory)] [string] $Pester,
    [Parameter(Mandatory)] [string] $Module,
    [Parameter(Mandatory)] [string] $Summary,
    [string] $Preload,
    [switch] $WithInstall
)

$ProgressPreference = 'SilentlyContinue'
if ($Preload) {
    Add-Type -Path $Preload -ErrorAction Stop
    $null = [MathNet.Numerics.SpecialFunctions]::Gamma(3)
}
Import-Module $Pester -ErrorAction Stop
Import-Module "$Module/HetTest.psd1" -ErrorAction Stop
$result = Invoke-Pester -Configuration @{
    Run    = @{ Path = "$PSScriptRoot/../tests/Pester"; PassThru = $true }
    Filter = @{ ExcludeTag = @(if (-not $WithInstall) { 'Install' }) }
}
$result.PassedCount, ($result.FailedCount + $result.FailedBlocksCount + $result.FailedContainersCount) | Set-Content $Summary
