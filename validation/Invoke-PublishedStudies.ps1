<#
.SYNOPSIS
Repeats the published simulation studies through the module. Writes every figure beside the published one to
results.csv, and renews the tables and power curves of docs/validation.md. Exits with 1 if Ferrari et al.'s Table 4 is not matched.
#>
$ErrorActionPreference = 'Stop'
$ProgressPreference = $WarningPreference = 'SilentlyContinue'
Import-Module "$PSScriptRoot/../HetTest.psd1"

$methods = [ordered] @{
    'LR' = 'LikelihoodRatio'; 'LR*' = 'BartlettLikelihoodRatio'; 'LRm' = 'ModifiedLikelihoodRatio'; 'LRm*' = 'BartlettModifiedLikelihoodRatio'
    'Lm' = 'SimonoffTsai'; 'Lm*' = 'BartlettSimonoffTsai'; 'S' = 'BreuschPagan'; 'S*' = 'Koenker'; 'Sm' = 'ModifiedBreuschPagan'; 'Sm*' = 'ModifiedKoenker'
    'QLR1' = 'QuasiLikelihoodRatio'; 'QLR2' = 'ModifiedQuasiLikelihoodRatio'; 'QLR3' = 'ExtendedQuasiLikelihoodRatio'
}
$symbols = @{}
$methods.Keys | ForEach-Object { $symbols[$methods[$_]] = $_ }
$published = @{}
Import-Csv "$PSScriptRoot/published.csv" | ForEach-Object { $published[($_.Study, $_.N, $_.K, $_.P, $_.Setting, $_.Alpha, $_.Statistic -join '|')] = [double] $_.Percent }

function New-Figure([object[]] $Cell, [double] $Alpha, [string] $Statistic, [Nullable[double]] $Rate, [int] $Samples, [int] $Failed) {
    $study, $n, $k, $p, $setting = $Cell
    [pscustomobject] @{
        Study = $study; N = $n; K = $k; P = $p; Setting = "$setting"; Alpha = 100 * $Alpha; Statistic = $Statistic
        Percent = if ($null -ne $Rate) { [Math]::Round(100 * $Rate, 2) }
        Published = $published["$study|$n|$k|$p|$setting|$(100 * $Alpha)|$Statistic"]; Samples = $Samples; Failed = $Failed
    }
}

function Measure-Cell([object[]] $Cell, [object[]] $Designs, [string[]] $Statistics, [hashtable] $Call) {
    # The rates of one cell of a table, averaged over its designs.
    $seed = 0
    $Designs | ForEach-Object { Measure-RejectionRate -InputObject $_ -Method $methods[$Statistics] -Seed (++$seed) @Call } | Group-Object Method, Alpha | ForEach-Object {
        $samples, $failed = ($_.Group | Measure-Object Replicates, FailedCount -Sum).Sum
        New-Figure $Cell $_.Group[0].Alpha $symbols[$_.Group[0].Method] ($_.Group | Measure-Object Rate -Average).Average $samples $failed
    }
}

function New-Design([int] $Rows, [int] $Columns, [scriptblock] $Draw) {
    , @(foreach ($i in 1..$Rows) { $row = @{}; foreach ($j in 1..$Columns) { $row["x$j"] = & $Draw }; $row })
}

function Get-Model([int] $K, [int] $P) { @{ Predictor = 1..($K - 1) -replace '^', 'x'; VariancePredictor = 1..$P -replace '^', 'x' } }

function Get-Normal { [Math]::Sqrt(-2 * [Math]::Log(1 - $random.NextDouble())) * [Math]::Cos(2 * [Math]::PI * $random.NextDouble()) }

function Measure-Ferrari {
    # The papers' uniform draws were not published, so each n has one design of our own.
    $designs = @{}
    30, 35, 50, 100 | ForEach-Object { $designs[$_] = New-Design $_ 8 { $random.NextDouble() } }
    $six, $levels = ('LR', 'LR*', 'LRm', 'LRm*', 'Lm', 'Lm*'), @{ Alpha = 0.1, 0.05, 0.01, 0.005 }
    foreach ($k in 2..8) { Measure-Cell ('Ferrari 1', 35, $k, 2) (, $designs[35]) $six ((Get-Model $k 2) + $levels) }
    foreach ($p in 1..8) { Measure-Cell ('Ferrari 2', 35, 5, $p) (, $designs[35]) $six ((Get-Model 5 $p) + $levels) }
    foreach ($n in 30, 50, 100) { foreach ($k in 5, 8) { Measure-Cell ('Ferrari 3', $n, $k, 2) (, $designs[$n]) $six ((Get-Model $k 2) + $levels) } }
    foreach ($n in 9, 18, 27, 36, 45) {
        Measure-Cell ('Ferrari 4', $n, 3, 2) (, @(1..$n | ForEach-Object { @{ g = "g$($_ % 3)" } })) $six[0..3] (@{ Predictor = 'g'; Replicates = 100000 } + $levels)
    }
    foreach ($k in 5, 8) {
        foreach ($delta in 1..7 | ForEach-Object { $_ / 2 }) { Measure-Cell ('Ferrari 5', 30, $k, 2, $delta) (, $designs[30]) $six[2, 3] ((Get-Model $k 2) + @{ Alpha = 0.1; Delta = $delta }) }
    }
}

function Measure-Simonoff {
    function New-Designs([int] $Rows) { 1..20 | ForEach-Object { New-Design $Rows 2 { -7.5 * [Math]::Log(1 - $random.NextDouble()) } } }
    foreach ($size in (15, 1), (20, 1), (35, 1), (20, 2)) {
        $n, $p = $size
        Measure-Cell ('Simonoff size', $n, ($p + 1), $p) (New-Designs $n) 'LR', 'Lm' ((Get-Model ($p + 1) $p) + @{ Replicates = 1000 })
    }
    $designs = New-Designs 20
    foreach ($errors in 'Normal', 'Uniform', 'StudentT') {
        foreach ($delta in 0, 0.1, 0.15, 0.2, 0.4, 0.6) {
            $call = @{ Predictor = 'x1'; Replicates = 1000; Delta = $delta; ErrorDistribution = $errors; ErrorDegreesOfFreedom = 3 }
            Measure-Cell ("Simonoff $errors", 20, 2, 1, $delta) $designs 'LR', 'Lm', 'S', 'Sm', 'S*', 'Sm*' $call
        }
    }
}

function Measure-Aubin([int] $Samples = 2000) {
    # Each sample is one group of a file. Those with no maximum give errors, and so no result.
    $file = New-TemporaryFile
    foreach ($n in 10, 20, 30) {
        $design = New-Design $n 5 { $random.NextDouble() }
        $fixed = $design | ForEach-Object { "$(20 * $_.x1),$(20 * $_.x2),$(20 * $_.x3),$(5 * $_.x4),$(5 * $_.x5)" }
        foreach ($table in 1, 2) {
            foreach ($exponent in 1, 2, 4) {
                $means = $design | ForEach-Object { 5 + 20 * (2 * $_.x1 + 2 * $_.x2 + 3 * $_.x3) }
                $scales = $design | ForEach-Object { [Math]::Sqrt((1, 5)[$table - 1] * [Math]::Pow(3 + 5 * $_.x4, $exponent)) }
                $lines = foreach ($sample in 1..$Samples) { for ($i = 0; $i -lt $n; $i++) { "$sample,$($fixed[$i]),$($means[$i] + $scales[$i] * (Get-Normal))" } }
                [IO.File]::WriteAllLines($file, @('sample,x1,x2,x3,w1,w2,y') + $lines)
                $results = @(Test-RegressionHypothesis -LiteralPath $file -Formula 'y ~ x1 + x2 + x3 | w1 + w2' -GroupBy sample -VarianceFunction Linear -VarianceExponent $exponent `
                        -MeanCoefficient @{ x1 = 2; x2 = 2 } -VarianceCoefficient @{ w2 = 0 } -ErrorAction Ignore)
                foreach ($alpha in 0.05, 0.01) {
                    foreach ($test in ('w', 'UncorrectedPValue'), ('w*', 'PValue')) {
                        $rate = if ($results.Count -ge 200) { @($results | Where-Object $test[1] -LE $alpha).Count / $results.Count }
                        New-Figure ("Aubin $table", $n, 4, 2, $exponent) $alpha $test[0] $rate $Samples ($Samples - $results.Count)
                    }
                }
            }
        }
    }
    Remove-Item $file
}

function Measure-Yu {
    $settings = [ordered] @{ Normal = @{}; t4 = @{ ErrorDistribution = 'StudentT'; ErrorDegreesOfFreedom = 4 }; I = @{ ErrorScale = 'I' }; II = @{ ErrorScale = 'II' } }
    foreach ($n in 70, 100) {
        $designs = 1..40 | ForEach-Object { New-Design $n 1 { Get-Normal } }
        foreach ($row in $designs | ForEach-Object { $_ }) { $row.I = 0.5 * [Math]::Exp(2 * $row.x1); $row.II = 0.5 * (1 + [Math]::Sin(3 * $row.x1)) }
        foreach ($setting in $settings.Keys) {
            Measure-Cell ('Yu', $n, 2, 1, $setting) $designs 'QLR1', 'QLR2', 'QLR3', 'S', 'S*' (@{ Predictor = 'x1'; Replicates = 399 } + $settings[$setting])
        }
    }
}

$random = [Random]::new(1)
$figures = foreach ($study in 'Ferrari', 'Simonoff', 'Aubin', 'Yu') {
    $clock = [Diagnostics.Stopwatch]::StartNew()
    & "Measure-$study"
    Write-Host ('{0}: {1:F1} s' -f $study, $clock.Elapsed.TotalSeconds)
}
$figures | Export-Csv "$PSScriptRoot/results.csv" -UseQuotes AsNeeded
& "$PSScriptRoot/Update-ValidationPage.ps1"

$distances = $figures | Where-Object Study -EQ 'Ferrari 4' | ForEach-Object {
    [Math]::Abs($_.Percent - $_.Published) / [Math]::Sqrt($_.Percent * (100 - $_.Percent) * (1 / 10000 + 1 / $_.Samples))
} | Measure-Object -Maximum
'Table 4: {0} cells, the furthest {1:F2} standard errors from the published figure' -f $distances.Count, $distances.Maximum
exit [int] ($distances.Maximum -gt 4)
