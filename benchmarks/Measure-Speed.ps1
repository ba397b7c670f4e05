<#
.SYNOPSIS
Measures HetTest beside its peers in one run, and prints the ratios that docs/performance.md reports.

.PARAMETER Part
The scripts of the Parts folder to run. By default, all of them.

.PARAMETER Runs
How many runs each figure is the median of.

.PARAMETER Scale
Multiplies the numbers of rows and replicates. A small one checks quickly that the benchmark works.
#>
param(
    [ValidateSet('Replicates', 'Large', 'Verdict', 'Levels', 'AllMethods', 'Clusters', 'Prediction', 'Kernels')]
    [string[]] $Part = ('Replicates', 'Large', 'Verdict', 'Levels', 'AllMethods', 'Clusters', 'Prediction', 'Kernels'),

    [ValidateRange(1, 99)]
    [int] $Runs = 3,

    [ValidateRange(0.01, 1)]
    [double] $Scale = 1
)

$ErrorActionPreference = 'Stop'
$ProgressPreference = 'Ignore'
. "$PSScriptRoot/../tools/Common.ps1"
. "$PSScriptRoot/Peers.ps1"
. "$PSScriptRoot/Timing.ps1"

if (-not (Get-Command Rscript -ErrorAction Ignore)) {
    throw 'The benchmarks compare with R. On Debian: apt-get install r-cran-{lmtest,statmod,mass,data.table}'
}
if ($Scale -ne 1) { "Rows and replicates are $Scale times what the titles say." }

# The parts name their files relative to this folder.
$folder = "$ProjectRoot/artifacts/benchmarks"
New-EmptyFolder $folder
Push-Location -LiteralPath $folder
try {
    foreach ($name in $Part) { & "$PSScriptRoot/Parts/$name.ps1" }
}
finally {
    Pop-Location
}
