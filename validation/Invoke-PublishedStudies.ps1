<#
.SYNOPSIS
Repeats the published simulation studies through the module. Writes every figure beside the published one to
results.csv, and renews the tables and power curves of docs/published-studies.md. Exits with 1 if Ferrari et al.'s
Table 4 is not matched.
#>
$ErrorActionPreference = 'Stop'
$ProgressPreference = 'SilentlyContinue'
$WarningPreference = 'SilentlyContinue'
Import-Module "$PSScriptRoot/../HetTest.psd1"

$methods = @{
    'LR'   = 'LikelihoodRatio'
    'LR*'  = 'BartlettLikelihoodRatio'
    'LRm'  = 'ModifiedLikelihoodRatio'
    'LRm*' = 'BartlettModifiedLikelihoodRatio'
    'Lm'   = 'SimonoffTsai'
    'Lm*'  = 'BartlettSimonoffTsai'
    'S'    = 'BreuschPagan'
    'S*'   = 'Koenker'
    'Sm'   = 'ModifiedBreuschPagan'
    'Sm*'  = 'ModifiedKoenker'
    'QLR1' = 'QuasiLikelihoodRatio'
    'QLR2' = 'ModifiedQuasiLikelihoodRatio'
    'QLR3' = 'ExtendedQuasiLikelihoodRatio'
}
$symbols = @{}
foreach ($symbol in $methods.Keys) { $symbols[$methods[$symbol]] = $symbol }

$published = @{}
foreach ($row in Import-Csv -LiteralPath "$PSScriptRoot/published.csv") {
    $key = $row.Study, $row.N, $row.K, $row.P, $row.Setting, $row.Alpha, $row.Statistic -join '|'
    $published[$key] = [double] $row.Percent
}

function New-Figure {
    # A cell is a study, its n, k and p, and perhaps a setting.
    param([object[]] $Cell, [double] $Alpha, [string] $Symbol, [Nullable[double]] $Rate, [int] $Samples, [int] $Failed)
    $study, $n, $k, $p, $setting = $Cell
    [pscustomobject] @{
        Study     = $study
        N         = $n
        K         = $k
        P         = $p
        Setting   = "$setting"
        Alpha     = 100 * $Alpha
        Statistic = $Symbol
        Percent   = if ($null -ne $Rate) { [Math]::Round(100 * $Rate, 2) }
        Published = $published["$study|$n|$k|$p|$setting|$(100 * $Alpha)|$Symbol"]
        Samples   = $Samples
        Failed    = $Failed
    }
}

function Measure-Cell([object[]] $Cell, [object[]] $Designs, [string[]] $Statistics, [hashtable] $Call) {
    # The rates of one cell of a table, averaged over its designs.
    $rates = for ($i = 0; $i -lt $Designs.Count; $i++) {
        Measure-RejectionRate -InputObject $Designs[$i] -Method $methods[$Statistics] -Seed ($i + 1) @Call
    }
    foreach ($group in $rates | Group-Object Method, Alpha) {
        $first = $group.Group[0]
        $rate = ($group.Group | Measure-Object Rate -Average).Average
        $samples, $failed = ($group.Group | Measure-Object Replicates, FailedCount -Sum).Sum
        New-Figure $Cell $first.Alpha $symbols[$first.Method] $rate $samples $failed
    }
}

function New-Design([int] $Rows, [int] $Columns, [scriptblock] $Draw) {
    $design = foreach ($i in 1..$Rows) {
        $row = @{}
        foreach ($j in 1..$Columns) { $row["x$j"] = & $Draw }
        $row
    }
    , $design
}

function Get-Model([int] $K, [int] $P) {
    @{ Predictor = 1..($K - 1) -replace '^', 'x'; VariancePredictor = 1..$P -replace '^', 'x' }
}

function Get-Normal {
    $radius = [Math]::Sqrt(-2 * [Math]::Log(1 - $random.NextDouble()))
    $radius * [Math]::Cos(2 * [Math]::PI * $random.NextDouble())
}

function Measure-Ferrari {
    # The papers' uniform draws were not published, so each n has one design of our own.
    $designs = @{}
    foreach ($n in 30, 35, 50, 100) { $designs[$n] = New-Design $n 8 { $random.NextDouble() } }
    $six = 'LR', 'LR*', 'LRm', 'LRm*', 'Lm', 'Lm*'
    $levels = @{ Alpha = 0.1, 0.05, 0.01, 0.005 }

    function Measure-Size([string] $Study, [int] $N, [int] $K, [int] $P) {
        Measure-Cell ($Study, $N, $K, $P) (, $designs[$N]) $six ((Get-Model $K $P) + $levels)
    }

    foreach ($k in 2..8) { Measure-Size 'Ferrari 1' -N 35 -K $k -P 2 }
    foreach ($p in 1..8) { Measure-Size 'Ferrari 2' -N 35 -K 5 -P $p }
    foreach ($n in 30, 50, 100) {
        foreach ($k in 5, 8) { Measure-Size 'Ferrari 3' -N $n -K $k -P 2 }
    }
    foreach ($n in 9, 18, 27, 36, 45) {
        $threeGroups = 1..$n | ForEach-Object { @{ g = "g$($_ % 3)" } }
        $call = @{ Predictor = 'g'; Replicates = 100000 } + $levels
        Measure-Cell ('Ferrari 4', $n, 3, 2) (, $threeGroups) $six[0..3] $call
    }
    foreach ($k in 5, 8) {
        foreach ($delta in 0.5, 1, 1.5, 2, 2.5, 3, 3.5) {
            $call = (Get-Model $k 2) + @{ Alpha = 0.1; Delta = $delta }
            Measure-Cell ('Ferrari 5', 30, $k, 2, $delta) (, $designs[30]) ('LRm', 'LRm*') $call
        }
    }
}

function Measure-Simonoff {
    function New-Designs([int] $Rows) {
        1..20 | ForEach-Object { New-Design $Rows 2 { -7.5 * [Math]::Log(1 - $random.NextDouble()) } }
    }

    foreach ($size in (15, 1), (20, 1), (35, 1), (20, 2)) {
        $n, $p = $size
        $call = (Get-Model ($p + 1) $p) + @{ Replicates = 1000 }
        Measure-Cell ('Simonoff size', $n, ($p + 1), $p) (New-Designs $n) ('LR', 'Lm') $call
    }
    $designs = New-Designs 20
    foreach ($errors in 'Normal', 'Uniform', 'StudentT') {
        $call = @{ Predictor = 'x1'; Replicates = 1000; ErrorDistribution = $errors; ErrorDegreesOfFreedom = 3 }
        foreach ($delta in 0, 0.1, 0.15, 0.2, 0.4, 0.6) {
            $call.Delta = $delta
            Measure-Cell ("Simonoff $errors", 20, 2, 1, $delta) $designs ('LR', 'Lm', 'S', 'Sm', 'S*', 'Sm*') $call
        }
    }
}

function Test-AubinSamples([hashtable[]] $Design, [double] $Variance, [int] $Exponent, [int] $Samples) {
    # Each sample is one group of a file. Those with no maximum give errors, and so no result.
    $fixed = $Design | ForEach-Object { "$(20 * $_.x1),$(20 * $_.x2),$(20 * $_.x3),$(5 * $_.x4),$(5 * $_.x5)" }
    $means = $Design | ForEach-Object { 5 + 20 * (2 * $_.x1 + 2 * $_.x2 + 3 * $_.x3) }
    $scales = $Design | ForEach-Object { [Math]::Sqrt($Variance * [Math]::Pow(3 + 5 * $_.x4, $Exponent)) }
    $lines = foreach ($sample in 1..$Samples) {
        for ($i = 0; $i -lt $Design.Count; $i++) { "$sample,$($fixed[$i]),$($means[$i] + $scales[$i] * (Get-Normal))" }
    }
    $file = New-TemporaryFile
    [IO.File]::WriteAllLines($file, @('sample,x1,x2,x3,w1,w2,y') + $lines)
    $hypothesis = @{
        Formula             = 'y ~ x1 + x2 + x3 | w1 + w2'
        VarianceFunction    = 'Linear'
        VarianceExponent    = $Exponent
        MeanCoefficient     = @{ x1 = 2; x2 = 2 }
        VarianceCoefficient = @{ w2 = 0 }
    }
    Test-RegressionHypothesis -LiteralPath $file -GroupBy sample @hypothesis -ErrorAction Ignore
    Remove-Item -LiteralPath $file
}

function Get-AubinFigures([object[]] $Cell, [object[]] $Results, [int] $Samples) {
    $pValues = [ordered] @{ 'w' = 'UncorrectedPValue'; 'w*' = 'PValue' }
    foreach ($alpha in 0.05, 0.01) {
        foreach ($symbol in $pValues.Keys) {
            $rejections = @($Results | Where-Object $pValues[$symbol] -LE $alpha).Count
            $rate = if ($Results.Count -ge 200) { $rejections / $Results.Count }
            New-Figure $Cell $alpha $symbol $rate $Samples ($Samples - $Results.Count)
        }
    }
}

function Measure-Aubin([int] $Samples = 2000) {
    $variances = [ordered] @{ 'Aubin 1' = 1; 'Aubin 2' = 5 }
    foreach ($n in 10, 20, 30) {
        $design = New-Design $n 5 { $random.NextDouble() }
        foreach ($table in $variances.Keys) {
            foreach ($exponent in 1, 2, 4) {
                $results = @(Test-AubinSamples $design $variances[$table] $exponent $Samples)
                Get-AubinFigures ($table, $n, 4, 2, $exponent) $results $Samples
            }
        }
    }
}

function Measure-Yu {
    $settings = [ordered] @{
        Normal = @{}
        t4     = @{ ErrorDistribution = 'StudentT'; ErrorDegreesOfFreedom = 4 }
        I      = @{ ErrorScale = 'I' }
        II     = @{ ErrorScale = 'II' }
    }
    foreach ($n in 70, 100) {
        $designs = 1..40 | ForEach-Object { New-Design $n 1 { Get-Normal } }
        foreach ($row in $designs | ForEach-Object { $_ }) {
            $row.I = 0.5 * [Math]::Exp(2 * $row.x1)
            $row.II = 0.5 * (1 + [Math]::Sin(3 * $row.x1))
        }
        foreach ($setting in $settings.Keys) {
            $call = @{ Predictor = 'x1'; Replicates = 399 } + $settings[$setting]
            Measure-Cell ('Yu', $n, 2, 1, $setting) $designs ('QLR1', 'QLR2', 'QLR3', 'S', 'S*') $call
        }
    }
}

$random = [Random]::new(1)
$figures = foreach ($study in 'Ferrari', 'Simonoff', 'Aubin', 'Yu') {
    $clock = [Diagnostics.Stopwatch]::StartNew()
    & "Measure-$study"
    Write-Host ('{0}: {1:F1} s' -f $study, $clock.Elapsed.TotalSeconds)
}
$figures | Export-Csv -LiteralPath "$PSScriptRoot/results.csv" -UseQuotes AsNeeded
& "$PSScriptRoot/Update-PublishedStudiesPage.ps1"

$publishedSamples = 10000
$distances = $figures | Where-Object Study -EQ 'Ferrari 4' | ForEach-Object {
    $variance = $_.Percent * (100 - $_.Percent) * (1 / $publishedSamples + 1 / $_.Samples)
    [Math]::Abs($_.Percent - $_.Published) / [Math]::Sqrt($variance)
} | Measure-Object -Maximum
$summary = 'Table 4: {0} cells, the furthest {1:F2} standard errors from the published figure'
$summary -f $distances.Count, $distances.Maximum
exit [int] ($distances.Maximum -gt 4)
