<#
.SYNOPSIS
Prints, as a Markdown table, how often the classic tests raise a false alarm at a level of 5%.
#>
param([int] $Replicates = 4000)

$ErrorActionPreference = 'Stop'
$ProgressPreference = 'SilentlyContinue'
Import-Module "$PSScriptRoot/../HetTest.psd1"

function New-Line([int] $Rows) {
    # Evenly spaced values of x.
    1..$Rows | ForEach-Object { @{ x = $_ } }
}

function New-Categories([int[]] $Sizes) {
    foreach ($level in 0..($Sizes.Count - 1)) { 1..$Sizes[$level] | ForEach-Object { @{ x = "level $level" } } }
}

function Measure-Row([string] $Method, [object[]] $Designs) {
    foreach ($design in $Designs) {
        foreach ($shape in $errorShapes) {
            $call = @{ InputObject = $design; Predictor = 'x'; Method = $Method; Replicates = $Replicates }
            $rate = Measure-RejectionRate @call @shape -WarningAction Ignore
            (100 * $rate.Rate).ToString('F1', [cultureinfo]::InvariantCulture)
        }
    }
}

function Write-Table([string[]] $Methods, [Collections.IDictionary] $Designs) {
    $headings = foreach ($name in $Designs.Keys) { "${name}: normal", 't₃', 'skewed' }
    "| False alarms, % | $($headings -join ' | ') |"
    "|---|$('---:|' * $headings.Count)"
    foreach ($method in $Methods) { "| $method | $((Measure-Row $method @($Designs.Values)) -join ' | ') |" }
    ''
}

$errorShapes = @(
    @{ ErrorDistribution = 'Normal' }
    @{ ErrorDistribution = 'StudentT'; ErrorDegreesOfFreedom = 3 }
    @{ ErrorDistribution = 'Exponential' }
)

$regressionTests = 'Koenker', 'Wooldridge', 'White', 'Harvey', 'Glejser', 'Spearman', 'GoldfeldQuandt', 'Arch',
    'RackauskasZuokas'
Write-Table $regressionTests ([ordered] @{
        '20 rows'  = New-Line 20
        '200 rows' = New-Line 200
    })

$categoryTests = 'Bartlett', 'Cochran', 'Hartley', 'Levene', 'BrownForsythe', 'FlignerKilleen', 'OBrien', 'Wooldridge'
Write-Table $categoryTests ([ordered] @{
        '4 × 5 rows'     = New-Categories 5, 5, 5, 5
        '4, 12, 40 rows' = New-Categories 4, 12, 40
        '4 × 50 rows'    = New-Categories 50, 50, 50, 50
    })
