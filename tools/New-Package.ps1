# Packs the built module as artifacts/HetTest.<version>.nupkg.
param([string] $Destination = "$PSScriptRoot/../artifacts")

$ErrorActionPreference = 'Stop'
. "$PSScriptRoot/Common.ps1"
$folder = Convert-Path -LiteralPath $Destination

# PSResourceGet takes paths for patterns, so it works in the temporary folder.
$repository = "HetTest-$(New-Guid)"
$scratch = Join-Path ([IO.Path]::GetTempPath()) $repository
try {
    Copy-Module "$scratch/HetTest"

    # Publishing to a folder is the one way to pack that every supported PSResourceGet has.
    Register-PSResourceRepository $repository -Uri $scratch
    try { Publish-PSResource "$scratch/HetTest" -Repository $repository }
    finally { Unregister-PSResourceRepository $repository }

    $package = Get-Item -LiteralPath "$scratch/HetTest.$(Get-ModuleVersion).nupkg"
    $package | Copy-Into $folder
    "Wrote $(Join-Path $folder $package.Name)"
}
finally { Remove-Folder $scratch }
