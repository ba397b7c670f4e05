BeforeAll {
    . "$PSScriptRoot/Support.ps1"
    $motors = @{ Path = "$Data/mtcars.csv"; Formula = 'mpg ~ wt + hp' }
    $quakes = @{ Path = "$Data/quakes.csv"; Formula = 'mag ~ stations'; WarningAction = 'Ignore' }
    $sprays = @{ Path = "$Data/sprays.csv"; Formula = 'count ~ spray' }
    $cats = @{ Path = "$Data/cats.csv"; Formula = 'Hwt ~ Bwt * Sex' }
    $lone = @(Import-Csv -LiteralPath $sprays.Path) + [pscustomobject] @{ count = '3'; spray = 'Z' }

    function Assert-AllClose([double[]] $Actual, [double[]] $Expected) {
        $Actual.Count | Should -Be $Expected.Count
        for ($i = 0; $i -lt $Expected.Count; $i++) { Assert-Close $Actual[$i] $Expected[$i] }
    }
}

Describe 'Standard errors' {
    It 'match clubSandwich for CR2 on many unequal clusters' {
        $fit = Get-RegressionFit @quakes -Cluster stations
        $fit.Covariance, $fit.ClusterCount | Should -Be 'CR2', 102
        Assert-AllClose $fit.Coefficients.StandardError 0.016136922485, 0.000385592032
        Assert-AllClose $fit.Coefficients.DegreesOfFreedom 30.354810636360, 61.313796503018
    }

    It 'match sandwich for NeweyWest, prewhitened and along -OrderBy' {
        $chosen = Get-RegressionFit @quakes -Covariance NeweyWest
        $chosen.Lag | Should -Be 42
        Assert-AllClose $chosen.Coefficients.StandardError 0.0188802887699, 0.0004449180645
        $ordered = Get-RegressionFit @quakes -Lag 5 -OrderBy stations
        Assert-AllClose $ordered.Coefficients.StandardError 0.0153904600319, 0.0004145947252
    }

    It 'warns of a lag above the limit, and uses it' {
        $outcome = Get-Outcome { Get-RegressionFit @quakes -Lag 101 -WarningAction Continue }
        $outcome.Results.Lag | Should -Be 101
        "$($outcome.Warnings)" | Should -Match 'above the limit of 100'
    }

    It 'name the terms that rest on one cluster, and keep the others right' {
        $said = Get-Outcome { Get-RegressionFit mpg wt, gear -Path $motors.Path -Categorical gear -Cluster gear }
        "$($said.Warnings)" | Should -Match "'Intercept', 'gear=4', 'gear=5' rest on single clusters"
        $weight = $said.Results[0].Coefficients[1]
        Assert-AllClose $weight.StandardError, $weight.DegreesOfFreedom 1.757309290, 1.587581337
    }

    It 'warn under <_> of a term that rests on one row' -ForEach 'HC0', 'HC1', 'NeweyWest' {
        $kind = $_
        $said = Get-Outcome { $lone | Get-RegressionFit count spray -Covariance $kind }
        "$($said.Warnings)" | Should -Match "row 73 has leverage 1, and 'spray=Z' rests"
        $said.Results[0].Note | Should -Match 'Merge its level'
    }

    It 'keep the degrees of freedom of least squares for REML on request' {
        $fit = Get-RegressionFit @sprays -Estimator Reml -DegreesOfFreedomMethod Residual
        $fit.Coefficients.DegreesOfFreedom | Select-Object -Unique | Should -Be 66
    }
}

Describe 'The Wald test' {
    It 'matches R with <Name>' -ForEach @(
        @{ Name = 'CR2'; Call = @{ Cluster = 'carb' }; Expected = 26.51677255116, 1.47871453776, 0.06945693674 }
        @{ Name = 'CR1'; Call = @{ Cluster = 'carb'; Covariance = 'CR1' }; Expected = 56.55883162, 5, 3.686700809e-4 }
        @{ Name = 'Classical'; Call = @{ Covariance = 'Classical' }; Expected = 69.21121339, 29, 9.109054385e-12 }
        @{
            Name     = 'HC2'
            Call     = @{ Covariance = 'HC2'; DegreesOfFreedomMethod = 'Satterthwaite' }
            Expected = 37.89447480, 7.522768698, 1.179993364e-4
        }
    ) {
        $result = Test-RegressionHypothesis @motors -Term wt, hp @Call -WarningAction Ignore
        Assert-AllClose $result.Statistic, $result.DenominatorDegreesOfFreedom, $result.PValue $Expected
        $result.Method, $result.BartlettFactor, $result.Formula | Should -Be 'Wald', 1, $motors.Formula
    }

    It 'takes a chain of equations between levels, with HC3 by default' {
        $result = Test-RegressionHypothesis @sprays -Restriction 'spray=C = spray=D = spray=E'
        Assert-AllClose $result.Statistic, $result.PValue 4.4532948342, 0.0153387174
    }

    It 'agrees with the table of coefficients in each weighted group, under <Name>' -ForEach @(
        @{ Name = 'HC4'; Call = @{ Covariance = 'HC4' } }
        @{ Name = 'CR2'; Call = @{ Cluster = 'carb' } }
        @{ Name = 'NeweyWest'; Call = @{ Covariance = 'NeweyWest' } }
    ) {
        $model = $motors + $Call + @{ GroupBy = 'am'; Weight = 'wt'; WarningAction = 'Ignore' }
        $fromTable = Get-RegressionFit @model | ForEach-Object { $_.Coefficients[2].PValue }
        $fromTable.Count | Should -Be 2
        Assert-AllClose (Test-RegressionHypothesis @model -Term hp).PValue $fromTable
    }
}

Describe '-Term' {
    It 'holds all the coefficients of a category at zero in the likelihood ratio test' {
        $zeros = @{ 'spray=B' = 0; 'spray=C' = 0; 'spray=D' = 0; 'spray=E' = 0; 'spray=F' = 0 }
        $byTerm = Test-RegressionHypothesis @sprays -Term SPRAY
        $byTerm.Statistic | Should -Be (Test-RegressionHypothesis @sprays -MeanCoefficient $zeros).Statistic
        $byTerm.Method, $byTerm.DegreesOfFreedom | Should -Be 'BartlettLikelihoodRatio', 5
    }

    It 'finds an interaction in either order, and says when one is left free' {
        $both = Test-RegressionHypothesis @cats -Term Sex, Sex:Bwt -Covariance HC3
        $both.Hypothesis | Should -Be 'mean: Sex=M = 0, Bwt:Sex=M = 0'
        $both.Note | Should -BeNullOrEmpty
        $said = Get-Outcome { Test-RegressionHypothesis @cats -Term Sex -Covariance HC3 }
        "$($said.Warnings)" | Should -Match "'Bwt:Sex'.*give -Term both"
    }
}

Describe 'The caveats' {
    BeforeAll {
        $weather = @{ Path = "$Data/airquality.csv"; Formula = 'Temp ~ Wind' }
        $years = 1..40 | ForEach-Object { @{ Year = 1980 + $_; Level = [Math]::Sin($_ * $_) } }
    }

    It 'warn of serial correlation in a fit and in a test, and name the remedies' {
        $said = Get-Outcome { Get-RegressionFit @weather }
        $said.Results[0].Caveats | Should -Match SerialCorrelation
        "$($said.Warnings)" | Should -Match 'NeweyWest.*-Cluster'
        $said = Get-Outcome { Test-RegressionHypothesis @weather -Term Wind -Covariance HC3 }
        "$($said.Warnings)" | Should -Match 'NeweyWest.*-Cluster'
    }

    It 'leave it out once the standard errors allow for it' -ForEach @(
        @{ Call = @{ Covariance = 'NeweyWest' } }
        @{ Call = @{ Cluster = 'Month' } }
    ) {
        $said = Get-Outcome { Get-RegressionFit @weather @Call }
        $said.Warnings | Should -BeNullOrEmpty
        $said.Results[0].Caveats | Should -Not -Match SerialCorrelation
    }

    It 'name a typo' {
        $fit = $years + @{ Year = 2021; Level = 30 } | Get-RegressionFit Level Year
        $fit.OutlierRows | Should -Be '41'
        $fit.Note | Should -Match 'Row 41 is an outlier'
    }

    It 'ask for -OrderBy when NeweyWest gets rows that are not in time order' {
        $shuffled = $years | Sort-Object { $_.Year * 7 % 40 }
        $said = Get-Outcome { $shuffled | Get-RegressionFit Level Year -Lag 2 }
        "$($said.Warnings)" | Should -Match 'add -OrderBy Year'
        (Get-Outcome { $shuffled | Get-RegressionFit Level Year -Lag 2 -OrderBy Year }).Warnings | Should -BeNullOrEmpty
    }
}

Describe 'A call that cannot be answered' {
    It 'gives <Id>: <Says>' -ForEach @(
        @{ Id = 'InvalidParameter'; Says = 'needs clusters'; Call = { Get-RegressionFit @motors -Covariance CR2 } }
        @{
            Id   = 'InvalidParameter'; Says = 'no notice of -Cluster'
            Call = { Get-RegressionFit @motors -Covariance HC3 -Cluster carb }
        }
        @{
            Id   = 'InvalidParameter'; Says = 'needs the likelihood ratio test'
            Call = { Test-RegressionHypothesis @motors -VarianceCoefficient @{ wt = 0 } -Covariance HC3 }
        }
        @{ Id = 'TooFewRows'; Says = '-Lag 32'; Call = { Get-RegressionFit @motors -Lag 32 } }
        @{
            Id   = 'TooFewClusters'; Says = 'in one cluster'
            Call = { Get-RegressionFit @motors -Cluster am -GroupBy am }
        }
        @{ Id = 'TooFewClusters'; Says = 'of its own'; Call = { Get-RegressionFit @sprays -Cluster spray } }
        @{
            Id   = 'TooFewClusters'; Says = '2 cannot test 2'
            Call = { Test-RegressionHypothesis @motors -Term wt, hp -Cluster am }
        }
        @{
            Id   = 'SingularRestriction'; Says = 'follows from the others'
            Call = { Test-RegressionHypothesis @motors -Restriction 'wt = hp', '2 * hp = 2 * wt + 1' }
        }
        @{ Id = 'UnknownTerm'; Says = "mean 'spray'"; Call = { Test-RegressionHypothesis @sprays -Term sprey } }
    ) {
        $said = Get-Outcome $Call
        $said.Ids | Select-Object -Unique | Should -Be $Id
        "$($said.Errors)" | Should -Match $Says
        $said.Results | Should -BeNullOrEmpty
    }
}

Describe 'The printed fit' {
    It 'shows the baselines, and wraps its note between words within 80 columns' {
        $fit = $lone | Get-RegressionFit count spray -Baseline @{ spray = 'C' } -Covariance HC1 -WarningAction Ignore
        $lines = ($fit | Out-String -Width 200) -split '\r?\n'
        $lines | Should -Contain 'Levels are measured from spray=C.'
        $lines | Where-Object Length -GT 80 | Should -BeNullOrEmpty
        ($lines -join ' ').Contains($fit.Note) | Should -BeTrue
    }
}
