<#
.SYNOPSIS
Prints, as Markdown tables, the false alarms and the power of the verdict and of its peers, at a level of 5%.
#>
param([int[]] $Sizes = (20, 120, 1000), [int] $MostSamples = 1000, [int] $MostRows = 300000)

$ErrorActionPreference = 'Stop'
$ProgressPreference = 'SilentlyContinue'
Import-Module "$PSScriptRoot/../HetTest.psd1"
Add-Type -LiteralPath "$PSScriptRoot/VerdictScenario.cs"

$default = 'BartlettModifiedLikelihoodRatio'
$peers = 'Koenker', 'White', 'RobustScore', 'Auto'

function New-Resampling([string] $File, [string] $Formula) {
    $path = "$PSScriptRoot/../tests/reference/data/$File.csv"
    $fit = Get-RegressionFit -LiteralPath $path -Formula $Formula -WarningAction Ignore
    [HetTest.Validation.VerdictScenario]::Resampling("residuals of $File, shuffled", $fit.Observations.Residual)
}

function Get-Percent([object[]] $Results, [scriptblock] $IsAlarm) {
    if ($Results) { [Math]::Round(100 * $Results.Where($IsAlarm).Count / $Results.Count) } else { '–' }
}

function Measure-Size([object] $Scenario, [int] $Rows) {
    # One percentage for each column of the table. Hundreds of levels in hundreds of samples would take too long.
    if ($Scenario.LevelCount.Invoke($Rows) -gt 100) { return @('–') * ($peers.Count + 2) }
    $file = New-TemporaryFile
    try {
        $Scenario.WriteSamples($file, $Rows, [Math]::Min($MostSamples, $MostRows / $Rows))
        $call = @{ LiteralPath = $file; Formula = $Scenario.Formula; GroupBy = 'sample'; Method = @($default) + $peers }
        if ($Scenario.OrderBy) { $call.OrderBy = $Scenario.OrderBy }
        $results = Test-Heteroskedasticity @call -WarningAction Ignore -ErrorAction Ignore
    }
    finally { Remove-Item -LiteralPath $file }

    $byMethod = $results | Group-Object Method -AsHashTable -AsString
    Get-Percent $byMethod[$default] { $_.IsHeteroskedastic }
    foreach ($peer in $peers) { Get-Percent $byMethod[$peer] { $_.IsHeteroskedastic } }
    Get-Percent $byMethod[$default] { $_.Verdict -eq 'Heteroskedastic' }
}

function Write-Table([string] $Title, [object[]] $Scenarios) {
    "| $Title | The default's p-value | $($peers -join ' | ') | The default's verdict |"
    '|---|' + '--:|' * ($peers.Count + 2)
    foreach ($scenario in $Scenarios) {
        $bySize = foreach ($rows in $Sizes) { , (Measure-Size $scenario $rows) }
        $cells = foreach ($column in 0..($peers.Count + 1)) { $bySize.ForEach({ $_[$column] }) -join ', ' }
        "| $($scenario.Name) | $($cells -join ' | ') |"
    }
    ''
}

Write-Table 'False alarms, %' @(
    [HetTest.Validation.VerdictScenario]::Constant
    New-Resampling airquality 'Ozone ~ Wind + Temp'
    New-Resampling states 'Income ~ Illiteracy'
)
Write-Table 'Power, %' @([HetTest.Validation.VerdictScenario]::Changing)
Write-Table 'False alarms, %' @([HetTest.Validation.VerdictScenario]::Hard)
