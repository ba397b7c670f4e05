# The search for a model, against one fit by mgcv. R takes so long over the groups that one run is enough.

$wages = Get-PublicData AER CPS1988
$peer = New-RContender 'One gaulss fit' 'gaulss', $wages, 'wage', 's(education) + s(experience) + ethnicity'
Compare-Process 'CPS1988, 28,155 rows' $peer @(
    New-Contender 'The search' "Find-RegressionModel wage education, experience, ethnicity -Path $wages" -Target 0.25
)

$groups = Get-DataFile pairs 100000
$peer = New-RContender 'One gaulss fit of each' 'gaulss_groups', $groups, 'y', 's(x1)'
Compare-Process '1,000 groups of 100 rows' $peer -Rounds 1 @(
    New-Contender 'The search' "Find-RegressionModel y x1 -GroupBy g -Path $groups" -Target 0.1
)

$model = "y x1, x2, x3, x4, x5 -Path $(Get-DataFile plain 1000000)"
Compare-Process '1,000,000 rows, under 600 MB' (New-Contender 'The default test' "Test-Heteroskedasticity $model") @(
    New-Contender 'The search' "Find-RegressionModel $model" -Target 3
)
