<#
.SYNOPSIS
Goes from a calibration line to the dose in unknown samples, and shows each step.

.PARAMETER Standards
A file of known samples, with the columns Dose and Signal.

.PARAMETER Unknowns
A file with the columns Sample and Signal.
#>
param(
    [string] $Standards = "$PSScriptRoot/assay.csv",
    [string] $Unknowns = "$PSScriptRoot/unknowns.csv"
)

$ErrorActionPreference = 'Stop'
$model = @{ LiteralPath = $Standards; Formula = 'Signal ~ Dose' }

'1. Does the noise change with the dose?'
Test-Heteroskedasticity @model | Out-String

'2. How does it change? The best model comes first.'
Compare-VarianceModel @model | Out-String

'3. The line, with a variance that is a power of the dose.'
$fit = Get-RegressionFit @model -Estimator Reml -VarianceFunction Power
$fit | Out-String

'4. The dose in each unknown, with 95% limits that are narrow for the weak samples.'
Get-RegressionPrediction -Fit $fit -LiteralPath $Unknowns -SolveFor Dose -Property Sample -ErrorAction Continue
