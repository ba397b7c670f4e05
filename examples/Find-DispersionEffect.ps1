<#
.SYNOPSIS
Finds which factor of a 16-run experiment drives the variation, and shows each step.

.DESCRIPTION
Six settings of a moulding machine were each run low (-1) and high (1). Temperature and speed set the mean shrinkage.
#>
$ErrorActionPreference = 'Stop'
$runs = @{ LiteralPath = "$PSScriptRoot/molding.csv" }
$mean = 'Shrinkage ~ Temperature * Speed'

'1. Screen all six factors. Whatever moves the mean must be in the model, or it passes for noise.'
$screen = Measure-Spread @runs -Formula "$mean | Temperature + Speed + Holding + Cycle + Gate + Pressure"
$screen | Out-String

'2. Measure the strongest: the ratio, and the standard deviation at each of its levels.'
$strongest = ($screen.Effects | Sort-Object PValue)[0].Term
Measure-Spread @runs -Formula "$mean | $strongest" | Out-String

'3. How many runs would a new experiment need, to find a change of this size or a smaller one?'
Measure-RejectionRate @runs -Formula "$mean | $strongest" -SpreadRatio 2, 3 -RowCount 16, 32, 48, 80 | Out-String
