<#
.SYNOPSIS
Simulates how often 95% prediction limits hold a new reading, and prints the table of docs/validation.md.

.DESCRIPTION
Each sample is a calibration line, 5 + 10 x, with equal numbers of rows at x = 1, 3, 10, 30 and 100 unless the table
says otherwise. It is fitted, and its limits are tried on new readings at both ends. The samples are the groups of one
file, so the cmdlets are called as a user would call them.
#>
param(
    [int] $Samples = 2000,
    [int[]] $Rows = (15, 30, 100),
    [int] $Seed = 1
)

$ErrorActionPreference = 'Stop'
$ProgressPreference = 'SilentlyContinue'
Import-Module "$PSScriptRoot/../HetTest.psd1"

$standards = 1, 3, 10, 30, 100
$readingsPerEnd = 10
$random = [Random]::new($Seed)
$power = @{ Estimator = 'Reml'; VarianceFunction = 'Power' }
$exponential = @{ Estimator = 'Reml' }
$onFitted = $power + @{ FittedValues = $true }

$truths = @(
    @{
        Name      = 'in proportion to x'
        Deviation = { param([double] $X) 0.4 * $X }
        Ways      = @(
            @{ Name = '`Reml`, `Power`'; Fit = $power }
            @{ Name = 'the same, `-SolveFor x`'; Fit = $power; Prediction = @{ SolveFor = 'x' } }
            @{ Name = '`Reml`, `Exponential` (the wrong function)'; Fit = $exponential }
            @{ Name = 'least squares'; Fit = @{} }
        )
    }
    @{
        Name      = 'the same, with single rows evenly spread from 1 to 20'
        Deviation = { param([double] $X) 0.4 * $X }
        DoseOf    = { param([int] $Index, [int] $Count) 1 + 19 * $Index / ($Count - 1) }
        Ends      = 1, 20
        Ways      = @(@{ Name = '`Reml`, `Power`'; Fit = $power })
    }
    @{
        Name      = 'in proportion to the mean'
        Deviation = { param([double] $X) 0.04 * (5 + 10 * $X) }
        Ways      = @(@{ Name = '`-FittedValues`, `Power`'; Fit = $onFitted })
    }
    @{
        Name      = 'exponential in x'
        Deviation = { param([double] $X) [Math]::Exp($X / 50) }
        Ways      = @(@{ Name = '`Reml`, `Exponential`'; Fit = $exponential })
    }
    @{
        Name      = 'constant'
        Deviation = { 3 }
        Ways      = @(
            @{ Name = '`Reml`, `Exponential`'; Fit = $exponential }
            @{ Name = 'least squares'; Fit = @{} }
        )
    }
    @{
        Name      = 'in proportion to x, and skewed'
        Deviation = { param([double] $X) 0.4 * $X }
        IsSkewed  = $true
        Ways      = @(
            @{ Name = '`Reml`, `Power`'; Fit = $power }
            @{ Name = 'the same, `-Interval Empirical`'; Fit = $power; Prediction = @{ Interval = 'Empirical' } }
        )
    }
)

function Write-Readings([hashtable] $Truth, [double[]] $Doses, [string] $Path) {
    [double[]] $deviations = foreach ($x in $Doses) { & $Truth.Deviation $x }
    $lines = foreach ($sample in 1..$Samples) {
        for ($i = 0; $i -lt $Doses.Count; $i++) {
            # An exponential error, or a normal one by Box and Muller's method.
            $exponentialDraw = -[Math]::Log(1 - $random.NextDouble())
            $normalDraw = [Math]::Sqrt(2 * $exponentialDraw) * [Math]::Cos(2 * [Math]::PI * $random.NextDouble())
            $noise = $Truth.IsSkewed ? $exponentialDraw - 1 : $normalDraw
            "$sample,$($Doses[$i]),$(5 + 10 * $Doses[$i] + $deviations[$i] * $noise)"
        }
    }
    [IO.File]::WriteAllLines($Path, [string[]] (@('Sample,x,y') + $lines))
}

function Format-Coverage([object[]] $Predictions, [double] $Dose, [bool] $IsSolved) {
    # Of all the readings, so that one without limits counts as a miss.
    if (-not $Predictions) { return '–' }
    $held = 0
    foreach ($prediction in $Predictions) {
        $truth = $IsSolved ? $Dose : $prediction.Observed
        if ($prediction.Lower -le $truth -and $truth -le $prediction.Upper) { $held++ }
    }
    (100 * $held / ($Samples * $readingsPerEnd)).ToString('F1', [cultureinfo]::InvariantCulture)
}

function Measure-Way([hashtable] $Way, [double[]] $Ends, [string] $Folder) {
    $quiet = @{ ErrorAction = 'Ignore'; WarningAction = 'Ignore' }
    $fitting = $Way.Fit + $quiet
    $predicting = ($Way.Prediction ?? @{}) + $quiet
    $fits = Get-RegressionFit y x -LiteralPath "$Folder/line.csv" -GroupBy Sample @fitting
    $coverages = foreach ($dose in $Ends) {
        $predictions = Get-RegressionPrediction -Fit $fits -LiteralPath "$Folder/$dose.csv" @predicting
        Format-Coverage $predictions $dose $predicting.Contains('SolveFor')
    }
    ($coverages -join ', ') -replace '–, –', '–'
}

function Measure-Truth([hashtable] $Truth, [string] $Folder) {
    $ends = $Truth.Ends ?? $standards[0, -1]
    $doseOf = $Truth.DoseOf ?? { param([int] $Index) $standards[$Index % $standards.Count] }
    foreach ($dose in $ends) { Write-Readings $Truth (@($dose) * $readingsPerEnd) "$Folder/$dose.csv" }
    $lines = @($Truth.Ways | ForEach-Object { "| $($Truth.Name) | $($_.Name) |" })
    foreach ($count in $Rows) {
        $doses = 0..($count - 1) | ForEach-Object { & $doseOf $_ $count }
        Write-Readings $Truth $doses "$Folder/line.csv"
        for ($i = 0; $i -lt $lines.Count; $i++) { $lines[$i] += " $(Measure-Way $Truth.Ways[$i] $ends $Folder) |" }
    }
    $lines
}

$folder = [IO.Directory]::CreateTempSubdirectory('HetTest').FullName
try {
    "| Standard deviation | Fit | $($Rows -join ' rows | ') rows |"
    '|---|---|' + '---|' * $Rows.Count
    foreach ($truth in $truths) { Measure-Truth $truth $folder }
}
finally {
    Remove-Item -LiteralPath $folder -Recurse
}
