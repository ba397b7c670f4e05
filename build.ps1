#Requires -Version 7.4
<#
.SYNOPSIS
Builds HetTest, after which Import-Module ./HetTest.psd1 works. The switches add further steps.

.PARAMETER Example
Runs the first example of the README.

.PARAMETER Test
Runs the numerical tests, then the Pester suite on each supported host.

.PARAMETER Benchmark
Measures speed beside R, which must have lmtest, statmod and data.table.

.PARAMETER Package
Writes artifacts/HetTest.<version>.nupkg.

.PARAMETER Install
Installs the module for the current user.
#>
[CmdletBinding()]
param([switch] $Example, [switch] $Test, [switch] $Benchmark, [switch] $Package, [switch] $Install)

$ErrorActionPreference = 'Stop'
. "$PSScriptRoot/tools/Common.ps1"

Invoke-Dotnet build "$PSScriptRoot/src/HetTest.PowerShell" --configuration Release --verbosity quiet

# Steps that load the module get a process of their own: a loaded assembly can be neither replaced nor loaded again.
$staging = "$PSScriptRoot/artifacts/staging/HetTest"
& "$PSScriptRoot/tools/New-Layout.ps1" -Destination $staging
Invoke-PowerShell "$PSScriptRoot/tools/Write-Help.ps1" -Module $staging

Update-Folder "$PSScriptRoot/bin" -From "$staging/bin"
Get-ChildItem -LiteralPath "$staging/en-US" | Copy-Into "$PSScriptRoot/en-US"

if ($Example) { Invoke-PowerShell "$PSScriptRoot/tools/Show-Example.ps1" }
if ($Package) { & "$PSScriptRoot/tools/New-Package.ps1" }
if ($Install) { & "$PSScriptRoot/tools/Install-HetTest.ps1" }
if ($Benchmark) { Invoke-PowerShell "$PSScriptRoot/benchmarks/Measure-Speed.ps1" }
if ($Test) {
    & "$PSScriptRoot/tools/Invoke-Tests.ps1"
    exit $LASTEXITCODE
}
