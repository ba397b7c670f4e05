<#
.SYNOPSIS
Measures HetTest beside its peers in one run, and prints the rows of the tables in docs/performance.md.

.PARAMETER Part
The names of the scripts in the Parts folder to run. By default, all of them.

.PARAMETER Runs
How many runs each figure is the median of.

.PARAMETER Scale
Multiplies the numbers of rows and replicates. A small one checks quickly that the benchmark works.

.PARAMETER UpdatePage
Also writes each part's rows into its table on that page.
#>
param(
    [string[]] $Part,

    [ValidateRange(1, 99)]
    [int] $Runs = 3,

    [ValidateRange(0.01, 1)]
    [double] $Scale = 1,

    [switch] $UpdatePage
)

$ErrorActionPreference = 'Stop'
$ProgressPreference = 'Ignore'
. "$PSScriptRoot/../tools/Common.ps1"
. "$PSScriptRoot/Peers.ps1"
. "$PSScriptRoot/Timing.ps1"

[cultureinfo]::CurrentCulture = [cultureinfo]::InvariantCulture

function Update-Table([string] $Name, [string[]] $Rows) {
    # A part's table follows a comment with its name.
    $path = "$ProjectRoot/docs/performance.md"
    $table = "(<!-- $Name -->\s+\|.+\n\|.+\n)(?:\|.+\n)*"
    $page = [IO.File]::ReadAllText($path) -replace $table, { $_.Groups[1].Value + ($Rows -join "`n") + "`n" }
    [IO.File]::WriteAllText($path, $page)
}

$known = (Get-ChildItem -LiteralPath "$PSScriptRoot/Parts").BaseName
$Part = if ($Part) { $Part -split ',' } else { $known }
if ($Part | Where-Object { $_ -notin $known }) { throw "-Part takes any of: $($known -join ', ')." }
if (-not (Get-Command Rscript -ErrorAction Ignore)) {
    throw 'The benchmarks compare with R. On Debian: apt-get install r-cran-{aer,data.table,ggplot2,mass,mgcv,statmod}'
}
if ($Scale -ne 1) { "Rows and replicates are $Scale times what the titles say." }

# The parts name their files relative to this folder.
$folder = "$ProjectRoot/artifacts/benchmarks"
New-EmptyFolder $folder
Push-Location -LiteralPath $folder
try {
    foreach ($name in $Part) {
        $clock = [Diagnostics.Stopwatch]::StartNew()
        & "$PSScriptRoot/Parts/$name.ps1" | Tee-Object -Variable rows
        if ($UpdatePage) { Update-Table $name $rows }
        "{0} took {1:F0} s.`n" -f $name, $clock.Elapsed.TotalSeconds
    }
}
finally {
    Pop-Location
}
