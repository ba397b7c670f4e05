<#
.SYNOPSIS
Lists the data and the calls that Measure-Inference.ps1 compares.

.DESCRIPTION
A design is a script that is given a row's index and its place between 0 and 1, and returns the row's X, Z, Level,
Cluster and Deviation. The response depends on none of them, unless a Slope is given.
#>

function New-Data([string] $Name, [int] $Rows, [scriptblock] $Design, [hashtable] $More = @{}) {
    $data = @{ Name = $Name; Rows = $Rows; Row = $Design; Formula = 'y ~ x' }
    foreach ($key in $More.Keys) { $data[$key] = $More[$key] }
    $data
}

$even = { param([int] $i, [double] $u) @{ X = $u; Z = $i * 0.618 % 1; Level = $i % 12; Deviation = 1 } }
$rising = { param([int] $i, [double] $u) @{ X = $u; Deviation = [Math]::Exp(2 * $u) } }
$valley = { param([int] $i, [double] $u) @{ X = $u; Deviation = 0.2 + [Math]::Abs(2 * $u - 1) } }
$skewed = { param([int] $i, [double] $u) @{ X = - [Math]::Log($u); Deviation = 0.3 - [Math]::Log($u) } }
$smallNoisy = { param([int] $i) if ($i -lt 4) { @{ X = 1; Deviation = 4 } } else { @{ X = 0; Deviation = 1 } } }
$fiveLevels = { param([int] $i) @{ Level = $i % 5; Deviation = 1 + $i % 5 } }
$standards = { param([int] $i) @{ X = [Math]::Pow(3, $i % 5); Deviation = 0.1 * [Math]::Pow(3, $i % 5) } }
$cycle = { param([int] $i) @{ X = [Math]::Sin($i / 2); Deviation = 1 } }
$inFives = {
    param([int] $i)
    $cluster = [Math]::Floor($i / 5)
    @{ X = $cluster; Level = $cluster % 4; Cluster = $cluster; Deviation = 1 }
}
$unequal = {
    param([int] $i)
    $cluster = [Math]::Floor(2 * [Math]::Log($i + 1))
    @{ X = $cluster; Cluster = $cluster; Deviation = 1 }
}
$fewTreated = { param([int] $i) @{ X = [int] ($i -lt 15); Cluster = [Math]::Floor($i / 5); Deviation = 1 } }

$reml = @{ Estimator = 'Reml' }
$power = $reml + @{ VarianceFunction = 'Power' }
$hc2 = @{ Covariance = 'HC2'; DegreesOfFreedomMethod = 'Satterthwaite' }
$hc3 = @{ Covariance = 'HC3' }
$cr1 = @{ Covariance = 'CR1'; Cluster = 'cluster' }
$cr2 = @{ Cluster = 'cluster' }
$neweyWest = @{ Covariance = 'NeweyWest' }
$unwarned = @{ Unwarned = $true }
$slope = @{ Term = 'x' }
$levels = @{ Formula = 'y ~ level'; Term = 'level' }

@{
    Independent  = @{
        Title = 'Coverage, independent rows'
        Calls = [ordered] @{
            'Classical'          = @{ Covariance = 'Classical' }
            'HC3'                = $hc3
            'HC2, Satterthwaite' = $hc2
            'REML, Residual'     = $reml + @{ DegreesOfFreedomMethod = 'Residual' }
            'REML'               = $reml
            'REML, HC3'          = $reml + $hc3
        }
        Data  = @(
            New-Data 'constant variance, 20 rows' 20 $even
            New-Data 'rising variance, 20 rows' 20 $rising
            New-Data 'rising along a skewed predictor, 30 rows' 30 $skewed
            New-Data '4 noisy rows against 30 quiet ones' 34 $smallNoisy
            New-Data 'a valley, which REML''s model lacks, 60 rows' 60 $valley
            New-Data 'rising, lognormal errors, 60 rows' 60 $rising @{ IsSkewed = $true }
        )
    }
    Proportional = @{
        Title = 'Coverage, errors of 10%'
        Calls = [ordered] @{
            'Classical'              = @{ Covariance = 'Classical' }
            'HC3'                    = $hc3
            'Power, predictor'       = $power
            'Power, `-FittedValues`' = $power + @{ FittedValues = $true }
        }
        Data  = @(
            New-Data '5 standards from 1 to 81, 15 rows' 15 $standards @{ Slope = 1 }
            New-Data 'the same, 50 rows' 50 $standards @{ Slope = 1 }
        )
    }
    Clustered    = @{
        Title = 'Coverage, correlation of 0.5 in clusters'
        Calls = [ordered] @{ HC3 = $hc3; CR1 = $cr1; CR2 = $cr2 }
        Data  = @(
            New-Data '40 clusters of 5' 200 $inFives
            New-Data '6 clusters of 5' 30 $inFives
            New-Data '10 clusters of 1 to 36' 100 $unequal
            New-Data '3 treated clusters of 20' 100 $fewTreated
        )
    }
    Serial       = @{
        Title = 'Coverage, series in time'
        Calls = [ordered] @{ 'HC3' = $hc3; '`-Lag 4`' = @{ Lag = 4 }; 'NeweyWest' = $neweyWest }
        Data  = @(
            New-Data 'trend, independent errors, 100 rows' 100 $even
            New-Data 'trend, AR(0.5), 100 rows' 100 $even @{ Persistence = 0.5 }
            New-Data 'trend, AR(0.8), 100 rows' 100 $even @{ Persistence = 0.8 }
            New-Data 'trend, AR(0.8), 30 rows' 30 $even @{ Persistence = 0.8 }
            New-Data 'trend, AR(0.8), 400 rows' 400 $even @{ Persistence = 0.8 }
            New-Data 'trend and 12 months, AR(0.8), 96 rows' 96 $even @{ Persistence = 0.8; Formula = 'y ~ x + level' }
            New-Data 'a cycle, AR(0.8), 100 rows' 100 $cycle @{ Persistence = 0.8 }
        )
    }
    Tests        = @{
        Title = 'False alarms, independent rows'
        Calls = [ordered] @{
            'LR'                 = @{}
            'LR, unwarned'       = $unwarned
            'Wald, HC3'          = $hc3
            'Wald, unwarned'     = $hc3 + $unwarned
            'HC2, Satterthwaite' = $hc2
        }
        Data  = @(
            New-Data 'a slope, rising variance, 20 rows' 20 $rising $slope
            New-Data 'a slope, a valley, 60 rows' 60 $valley $slope
            New-Data 'a slope, skewed predictor, 30 rows' 30 $skewed $slope
            New-Data 'the same, taken for constant variance' 30 $skewed ($slope + @{ Formula = 'y ~ x | 1' })
            New-Data 'a slope, lognormal errors, 60 rows' 60 $rising ($slope + @{ IsSkewed = $true })
            New-Data '5 levels of 6 rows, unequal variances' 30 $fiveLevels $levels
            New-Data '12 levels of 4 rows' 48 $even $levels
        )
    }
    JointTests   = @{
        Title = 'False alarms of Wald, correlated rows'
        Calls = [ordered] @{ HC3 = $hc3; CR1 = $cr1; CR2 = $cr2; NeweyWest = $neweyWest }
        Data  = @(
            New-Data '4 levels over 12 clusters of 5' 60 $inFives $levels
            New-Data '4 levels over 40 clusters of 5' 200 $inFives $levels
            New-Data 'two slopes, AR(0.8), 100 rows' 100 $even @{
                Persistence = 0.8; Formula = 'y ~ x + z'; Term = 'x', 'z'
            }
        )
    }
}
