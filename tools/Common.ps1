# Shared by the build, test and benchmark scripts.

$ProjectRoot = Split-Path $PSScriptRoot

function Get-PowerShellCommand {
    # The program and first arguments that start this PowerShell again. As a .NET tool it has no executable of its own.
    $program = [Environment]::ProcessPath
    if ([IO.Path]::GetFileNameWithoutExtension($program) -eq 'dotnet') { $program, (Join-Path $PSHOME pwsh.dll), '-NoProfile' }
    else { $program, '-NoProfile' }
}

function Invoke-Program([string[]] $Command) {
    $program, $arguments = $Command
    & $program @($arguments)
    if ($LASTEXITCODE) { throw "Exit code $LASTEXITCODE from: $Command" }
}

function Invoke-Dotnet { Invoke-Program (@('dotnet') + $args) }

function Invoke-PowerShell { Invoke-Program (@(Get-PowerShellCommand) + '-File' + $args) }

function Get-ModuleVersion { (Select-String "ModuleVersion\s*=\s*.([\d.]+)" "$ProjectRoot/HetTest.psd1").Matches[0].Groups[1].Value }

function Copy-Module([string] $Destination) {
    # Everything that users get, and nothing else.
    if (Test-Path -LiteralPath $Destination) { Remove-Item -LiteralPath $Destination -Recurse -Force }
    $null = New-Item $Destination -ItemType Directory
    foreach ($item in 'HetTest.psd1', 'README.md', 'THIRD-PARTY-NOTICES.md', 'bin', 'docs', 'en-US', 'examples') {
        Copy-Item -LiteralPath "$ProjectRoot/$item" $Destination -Recurse
    }
}
