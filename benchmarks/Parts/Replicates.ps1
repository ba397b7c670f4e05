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
    Format-Row @(
        $Name
        '{0:N2} us' -f ($ours * 1e6)
        "``$($RArguments[0])``"
        '{0:N0} us' -f ($theirs * 1e6)
        Format-Ratio ($theirs / $ours) $Target ($theirs / $ours -lt 100 ? 'F1' : 'N0')
        Format-Ratio ($ours / (Get-Median $rounds.TwoThreads))
    )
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

$sizes = @(
    @{ Rows = 35; Predictors = 2 }
    @{ Rows = 100; Predictors = 2; Target = 700 }
    @{ Rows = 1000; Predictors = 2; Target = 300 }
    @{ Rows = 35; Predictors = 8 }
)
foreach ($size in $sizes) {
    $call = New-Call $size.Rows $size.Predictors MonteCarlo
    $name = "The default by Monte Carlo, $($size.Rows) rows, p = $($size.Predictors)"
    Compare-Replicate $name $call ('remlscore', $call.LiteralPath, $size.Predictors) $size.Target
}

$call = (New-Call 35 4 Permutation) + @{ Method = 'RobustScore' }
Compare-Replicate '`RobustScore` by permutation, 35 rows, p = 4' $call ('rlm', $call.LiteralPath) -Target 100

$call = @{
    LiteralPath = "$ProjectRoot/examples/cats.csv"
    Formula     = 'Bwt ~ Hwt'
    Method      = 'QuasiLikelihoodRatio', 'ModifiedQuasiLikelihoodRatio', 'ExtendedQuasiLikelihoodRatio'
    Replicates  = [int] (1e4 * $Scale)
}
Compare-Replicate 'All three quasi-likelihood tests, `cats.csv`' $call ('bptest', $call.LiteralPath)
