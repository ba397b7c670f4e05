# Copies the built module to where PowerShell 7 finds the current user's modules.
$ErrorActionPreference = 'Stop'
. "$PSScriptRoot/Common.ps1"

$modules = if ($IsWindows) { Join-Path ([Environment]::GetFolderPath('MyDocuments')) PowerShell Modules }
else { [Management.Automation.Platform]::SelectProductNameForDirectory('USER_MODULES') }
$target = Join-Path $modules HetTest (Get-ModuleVersion)

# Beside the target, so that a rename can put it in place. PowerShell ignores a folder that is not named as a version.
$staging = Join-Path $modules HetTest "new-$(New-Guid)"
try {
    Copy-Module $staging
    Update-Folder $target -From $staging
}
finally { Remove-Folder $staging }
"Installed in $target"
