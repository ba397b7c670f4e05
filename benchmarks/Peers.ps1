# What HetTest is measured against, and on: R, its own last release, and the data that R writes.

$ReleaseCommit = '89b8586'

function Get-RCommand([string[]] $Arguments) { @('Rscript', "$PSScriptRoot/peer.R") + $Arguments }

function Measure-RCall([string[]] $Arguments) {
    # Seconds per call, as R itself has timed them.
    [double] (Invoke-Program (Get-RCommand $Arguments) | Select-Object -Last 1)
}

function Get-DataFile([string] $Layout, [int] $Rows, [switch] $Unscaled) {
    # The name of a CSV file in one of the layouts of peer.R, which is written on first use.
    if (-not $Unscaled) { $Rows *= $Scale }
    $name = "$Layout-$Rows.csv"
    if (-not (Test-Path -LiteralPath $name)) { Invoke-Program (Get-RCommand 'generate', $name, $Layout, $Rows) }
    $name
}

function Get-PublicData([string] $Package, [string] $Name) {
    if (-not (Test-Path "$Name.csv")) { Invoke-Program (Get-RCommand 'export', "$Name.csv", $Package, $Name) }
    "$Name.csv"
}

function Test-Release {
    if (-not (Get-Command git -ErrorAction Ignore)) { return $false }
    $null = git -C $ProjectRoot rev-parse --verify --quiet "$ReleaseCommit^{commit}" 2>&1
    $LASTEXITCODE -eq 0
}

function Get-ReleaseFolder {
    # The last release, which is built on first use. Nothing, if its commit is not to be had.
    $folder = "$ProjectRoot/artifacts/release-$ReleaseCommit"
    $archive = "$folder.zip"
    if (Test-Path -LiteralPath "$folder/bin/net8.0/HetTest.PowerShell.dll") { return $folder }
    if (-not (Test-Release)) {
        Write-Warning "The last release is left out: git finds no commit $ReleaseCommit to build it from."
        return
    }
    Invoke-Program 'git', '-C', $ProjectRoot, 'archive', '--output', $archive, $ReleaseCommit
    Remove-Folder $folder
    Expand-Archive -LiteralPath $archive -DestinationPath $folder
    Remove-Item -LiteralPath $archive
    $null = Invoke-PowerShell "$folder/build.ps1"
    $folder
}
