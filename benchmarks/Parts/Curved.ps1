# Real and curved tables, where the checks have much to find.

function Compare-Model([string] $Title, [string] $Cmdlet, [string] $File, [string] $Formula, [double] $OfRelease) {
    $name, $task = if ($Cmdlet -eq 'Get-RegressionFit') { 'lm + vcovHC', 'hc3' } else { 'remlscore', 'reml' }
    Compare-Process $Title (New-RContender $name $task, $File, $Formula) @(
        New-Contender $Cmdlet "$Cmdlet -Path $File -Formula '$Formula'" -OfRelease $OfRelease
    )
}

$wages = Get-PublicData AER CPS1988
Compare-Model 'CPS1988, 28,155 rows' Get-RegressionFit $wages 'wage ~ education + experience + ethnicity' 0.4
$diamonds = Get-PublicData ggplot2 diamonds
Compare-Model 'diamonds, 53,940 rows' Test-Heteroskedasticity $diamonds 'price ~ carat + color + clarity' 0.33
Compare-Model '50 curved predictors, 20,000 rows' Get-RegressionFit (Get-DataFile curved 20000) 'y ~ .' 0.33
