# What HetTest is measured against, and on: R, its own first release, and the data that R generates.

$ReleaseCommit = '95d68ee'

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

function Test-Release {
    if (-not (Get-Command git -ErrorAction Ignore)) { return $false }
    $null = git -C $ProjectRoot rev-parse --verify --quiet "$ReleaseCommit^{commit}" 2>&1
    $LASTEXITCODE -eq 0
}

function Get-ReleaseFolder {
    # Release 1.0, which is built on first use. Nothing, if its commit is not to be had.
    $folder = "$ProjectRoot/artifacts/release-$ReleaseCommit"
    $archive = "$folder.zip"
    if (Test-Path -LiteralPath "$folder/bin/net8.0/HetTest.PowerShell.dll") { return $folder }
    if (-not (Test-Release)) {
        Write-Warning "Release 1.0 is left out: it is built from commit $ReleaseCommit, and git finds none such here."
        return
    }
    Invoke-Program 'git', '-C', $ProjectRoot, 'archive', '--output', $archive, $ReleaseCommit
    Remove-Folder $folder
    Expand-Archive -LiteralPath $archive -DestinationPath $folder
    Remove-Item -LiteralPath $archive
    $null = Invoke-PowerShell "$folder/build.ps1"
    $folder
}
