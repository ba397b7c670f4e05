#Requires -Version 7.4
<#
.SYNOPSIS
Builds HetTest, after which Import-Module ./HetTest.psd1 works. The switches add further steps.

.PARAMETER Example
Runs the first example of the README.

.PARAMETER Test
Runs the numerical tests, and the Pester suite on each supported host.

.PARAMETER Filter
With -Test, runs only the tests whose file, class or name contains this text.

.PARAMETER On
With -Test, runs only the Core tests, or Pester only on the Current PowerShell, the Oldest, or the Standard build.

.PARAMETER Configuration
Debug builds unoptimised code with symbols.

.PARAMETER Attach
Makes a Debug build, and opens a prompt that has imported it and shows the process to attach a debugger to.

.PARAMETER Benchmark
Measures speed beside R; see docs/performance.md.

.PARAMETER Package
Writes artifacts/HetTest.<version>.nupkg.

.PARAMETER Install
Installs the module for the current user.
#>
[CmdletBinding()]
param(
    [switch] $Example,
    [switch] $Test,
    [string] $Filter,
    [ValidateSet('Core', 'Current', 'Oldest', 'Standard')]
    [string[]] $On = ('Core', 'Current', 'Oldest', 'Standard'),
    [ValidateSet('Release', 'Debug')]
    [string] $Configuration = 'Release',
    [switch] $Attach,
    [switch] $Benchmark,
    [switch] $Package,
    [switch] $Install
)

$ErrorActionPreference = 'Stop'
. "$PSScriptRoot/tools/Common.ps1"

if ($Attach) { $Configuration = 'Debug' }
Invoke-Dotnet build "$PSScriptRoot/src/HetTest.PowerShell" --configuration $Configuration --verbosity quiet

# Steps that load the module get a process of their own: a loaded assembly can be neither replaced nor loaded again.
$staging = "$PSScriptRoot/artifacts/staging/HetTest"
& "$PSScriptRoot/tools/New-Layout.ps1" -Destination $staging -Configuration $Configuration
Invoke-PowerShell "$PSScriptRoot/tools/Write-Help.ps1" -Module $staging

Update-Folder "$PSScriptRoot/bin" -From "$staging/bin"
Get-ChildItem -LiteralPath "$staging/en-US" | Copy-Into "$PSScriptRoot/en-US"

if ($Example) { Invoke-PowerShell "$PSScriptRoot/tools/Show-Example.ps1" }
if ($Package) { & "$PSScriptRoot/tools/New-Package.ps1" }
if ($Install) { & "$PSScriptRoot/tools/Install-HetTest.ps1" }
if ($Benchmark) { Invoke-PowerShell "$PSScriptRoot/benchmarks/Measure-Speed.ps1" }
if ($Attach) {
    $start = "Import-Module '$($PSScriptRoot.Replace("'", "''"))/HetTest.psd1'; 'Attach to process ' + `$PID"
    Invoke-Program (@(Get-PowerShellCommand) + '-NoExit', '-Command', $start)
}
if ($Test) {
    & "$PSScriptRoot/tools/Invoke-Tests.ps1" -On $On -Filter $Filter -Configuration $Configuration
    exit $LASTEXITCODE
}
