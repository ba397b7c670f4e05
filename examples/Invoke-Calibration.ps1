<#
.SYNOPSIS
Goes from a calibration line to its precision, and to the dose in unknown samples, and shows each step.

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

'4. The precision profile: the standard deviation of one reading, as a dose and as a percentage of it.'
$slope = [Math]::Abs(($fit.Coefficients | Where-Object Term -EQ Dose).Estimate)
$levels = (Measure-Spread @model).Levels
$precision = foreach ($level in $levels) {
    [pscustomobject] @{
        Dose         = $level.At
        Deviation    = $level.StandardDeviation / $slope
        Percent      = 100 * $level.StandardDeviation / $slope / $level.At
        PercentLower = 100 * $level.Lower / $slope / $level.At
        PercentUpper = 100 * $level.Upper / $slope / $level.At
    }
}
$precision | Format-Table | Out-String

function Find-Dose([double] $Multiple) {
    # The least dose that is so many times its own standard deviation. That is taken to be straight between the
    # standards, and below the lowest to stay as it is there.
    $before = [pscustomobject] @{ Dose = 0; Deviation = $precision[0].Deviation }
    foreach ($point in $precision) {
        $lacking = $Multiple * $before.Deviation - $before.Dose
        $spare = $point.Dose - $Multiple * $point.Deviation
        if ($spare -ge 0) { return $before.Dose + ($point.Dose - $before.Dose) * $lacking / ($lacking + $spare) }
        $before = $point
    }
    'above every standard'
}

'5. The limits of detection and of quantification. Standards near them, and blanks, would confirm them.'
'Detection (3.3 standard deviations): {0:G3}' -f (Find-Dose 3.3)
'Quantification (10 standard deviations): {0:G3}' -f (Find-Dose 10)
''

'6. The dose in each unknown, with 95% limits that are narrow for the weak samples.'
Get-RegressionPrediction -Fit $fit -LiteralPath $Unknowns -SolveFor Dose -Property Sample -ErrorAction Continue
