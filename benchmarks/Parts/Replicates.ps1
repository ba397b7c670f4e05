# One replicate of a simulated p-value, random draws included, against one fit in R.

Import-Module "$ProjectRoot/HetTest.psd1"
$WarningPreference = 'SilentlyContinue'

function Measure-Replicate([hashtable] $Call, [int] $Threads) {
    (Measure-Command { Test-Heteroskedasticity @Call -ThrottleLimit $Threads }).TotalSeconds / $Call.Replicates
}

function Compare-Replicate([string] $Name, [hashtable] $Call, [string[]] $RArguments, [int] $Target) {
    $rounds = foreach ($round in 1..$Runs) {
        @{
            OneThread  = Measure-Replicate $Call -Threads 1
            TwoThreads = Measure-Replicate $Call -Threads 2
            R          = Measure-RCall $RArguments
        }
    }
    $ours = Get-Median $rounds.OneThread
    $theirs = Get-Median $rounds.R
    $line = '  {0,-20} {1,6:F2} us, R {2,5:F0} us:' -f $Name, ($ours * 1e6), ($theirs * 1e6)
    $line += ' {0,6:F1} times as fast' -f ($theirs / $ours)
    if ($Target) { $line += " (target $Target)" }
    $line + '; a second thread gains {0:F2}' -f ($ours / (Get-Median $rounds.TwoThreads))
}

function New-Call([int] $Rows, [int] $VariancePredictors, [string] $PValueMethod) {
    # Runs of about a second, since .NET spends part of a processor on recompiling PowerShell itself in the background.
    @{
        LiteralPath       = Get-DataFile wide $Rows -Unscaled
        Response          = 'y'
        Predictor         = 'x1', 'x2', 'x3', 'x4'
        VariancePredictor = 1..$VariancePredictors | ForEach-Object { "x$_" }
        PValueMethod      = $PValueMethod
        Replicates        = [int] (2.5e8 * $Scale / ($Rows + 30) / $VariancePredictors)
    }
}

''
'One replicate of the default test at k = 5, against one statmod::remlscore fit'
$sizes = @(
    @{ Rows = 35; Predictors = 2 }
    @{ Rows = 100; Predictors = 2; Target = 700 }
    @{ Rows = 1000; Predictors = 2; Target = 300 }
    @{ Rows = 35; Predictors = 8 }
)
foreach ($size in $sizes) {
    $call = New-Call $size.Rows $size.Predictors MonteCarlo
    $name = "n = $($size.Rows), p = $($size.Predictors)"
    Compare-Replicate $name $call ('remlscore', $call.LiteralPath, $size.Predictors) $size.Target
}

''
'One permutation of RobustScore at k = 5, against one MASS::rlm fit'
$call = (New-Call 35 4 Permutation) + @{ Method = 'RobustScore' }
Compare-Replicate 'n = 35, p = 4' $call ('rlm', $call.LiteralPath) -Target 100

''
'One bootstrap of the three quasi-likelihood tests, against one lmtest::bptest'
$call = @{
    LiteralPath = "$ProjectRoot/examples/cats.csv"
    Formula     = 'Bwt ~ Hwt'
    Method      = 'QuasiLikelihoodRatio', 'ModifiedQuasiLikelihoodRatio', 'ExtendedQuasiLikelihoodRatio'
    Replicates  = [int] (1e4 * $Scale)
}
Compare-Replicate 'cats.csv' $call ('bptest', $call.LiteralPath)
