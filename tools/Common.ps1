# Shared by the build, test and benchmark scripts. Paths are literal, since a folder's name may hold brackets.

$ProjectRoot = Split-Path $PSScriptRoot

function Get-PowerShellCommand {
    # The program and first arguments that start this PowerShell again. As a .NET tool it has no executable of its own.
    $program = [Environment]::ProcessPath
    $program
    if ([IO.Path]::GetFileNameWithoutExtension($program) -eq 'dotnet') { Join-Path $PSHOME pwsh.dll }
    '-NoProfile'
}

function Invoke-Program([string[]] $Command) {
    $program, $arguments = $Command
    & $program @($arguments)
    if ($LASTEXITCODE) { throw "Exit code $LASTEXITCODE from: $Command" }
}

function Invoke-Dotnet { Invoke-Program (@('dotnet') + $args) }

function Invoke-PowerShell { Invoke-Program (@(Get-PowerShellCommand) + '-File' + $args) }

function Get-ModuleVersion {
    $manifest = Get-Content -LiteralPath "$ProjectRoot/HetTest.psd1" -Raw
    [regex]::Match($manifest, 'ModuleVersion\s*=\s*.([\d.]+)').Groups[1].Value
}

function Remove-Folder([string] $Path) {
    if (Test-Path -LiteralPath $Path) { Remove-Item -LiteralPath $Path -Recurse -Force }
}

function New-EmptyFolder([string] $Path) {
    Remove-Folder $Path
    $null = New-Item $Path -ItemType Directory
}

function Move-Folder([string] $Path, [string] $Destination) {
    # One rename. Move-Item would fall back on moving file by file.
    [IO.Directory]::Move($Path, $Destination)
}

filter Copy-Into([string] $Folder) {
    # Copies the files and folders that are piped in.
    $null = [IO.Directory]::CreateDirectory($Folder)
    $copy = Join-Path $Folder $_.Name
    if ($_ -is [IO.FileInfo]) { [IO.File]::Copy($_.FullName, $copy, $true) }
    else { $_.GetFileSystemInfos() | Copy-Into $copy }
}

function Get-ModuleItem {
    # Everything that users get, and nothing else.
    $pages = 'README.md', 'CHANGELOG.md', 'CONTRIBUTING.md', 'THIRD-PARTY-NOTICES.md'
    $names = $pages + 'HetTest.psd1', 'bin', 'docs', 'en-US', 'examples'
    foreach ($name in $names) { Get-Item -LiteralPath "$ProjectRoot/$name" }
}

function Copy-Module([string] $Destination) {
    New-EmptyFolder $Destination
    Get-ModuleItem | Copy-Into $Destination
}

function Update-Folder([string] $Path, [string] $From) {
    # Replaces a folder with another on the same drive, wholly or not at all. Windows locks the DLLs that a session has
    # loaded, so deleting the old folder first could stop half way.
    $parent = Split-Path $Path
    $prefix = ".$(Split-Path $Path -Leaf).old-"
    $retired = Join-Path $parent "$prefix$(New-Guid)"
    try {
        if (Test-Path -LiteralPath $Path) { Move-Folder $Path $retired }
        Move-Folder $From $Path
    }
    catch {
        if (Test-Path -LiteralPath $retired) { Move-Folder $retired $Path }
        $reason = $_.Exception.GetBaseException().Message
        throw "'$Path' cannot be replaced, and is unchanged. " +
            "Close every PowerShell that has imported HetTest, and try again. $reason"
    }

    # What is still locked goes next time.
    foreach ($folder in [IO.Directory]::GetDirectories($parent, "$prefix*")) {
        try { Remove-Folder $folder } catch { Write-Warning "The old files in '$folder' are still in use." }
    }
}
