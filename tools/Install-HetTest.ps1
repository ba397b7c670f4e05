# Copies the built module to where PowerShell 7 finds the current user's modules.
$ErrorActionPreference = 'Stop'
. "$PSScriptRoot/Common.ps1"
$modules = if ($IsWindows) { Join-Path ([Environment]::GetFolderPath('MyDocuments')) PowerShell Modules }
else { [Management.Automation.Platform]::SelectProductNameForDirectory('USER_MODULES') }
$target = Join-Path $modules HetTest (Get-ModuleVersion)
Copy-Module $target
"Installed in $target"
