# Packs the built module as artifacts/HetTest.<version>.nupkg.
param([string] $Destination = "$PSScriptRoot/../artifacts")

$ErrorActionPreference = 'Stop'
. "$PSScriptRoot/Common.ps1"
$staging = "$ProjectRoot/artifacts/package/HetTest"
Copy-Module $staging
$package = Join-Path (Convert-Path $Destination) "HetTest.$(Get-ModuleVersion).nupkg"
if (Test-Path -LiteralPath $package) { Remove-Item -LiteralPath $package }

# Publishing to a folder is the one way to pack that every supported PSResourceGet has.
$repository = "HetTest-$(New-Guid)"
Register-PSResourceRepository $repository -Uri (Split-Path $package)
try { Publish-PSResource $staging -Repository $repository } finally { Unregister-PSResourceRepository $repository }
"Wrote $package"
