BeforeAll {
    . "$PSScriptRoot/Support.ps1"
    $cars = @{ Path = "$Data/cars.csv"; Response = 'dist'; Predictor = 'speed' }
}

Describe 'Test-Heteroskedasticity' {
    It 'runs all 25 methods on categories, and leaves out the four that need them on numbers' {
        $all = Test-Heteroskedasticity count spray -Path "$Data/sprays.csv" -Method All -Replicates 199 -ErrorAction Stop
        $some = Test-Heteroskedasticity @cars -Method All -Replicates 199 -ErrorAction Stop
        $all.Count | Should -Be 25
        $all.Method | Where-Object { $_ -notin $some.Method } | Should -Be Bartlett, Levene, BrownForsythe, FlignerKilleen
        foreach ($result in $some) {
            $alone = Test-Heteroskedasticity @cars -Method $result.Method -Replicates 199 -WarningAction Ignore
            $alone.Statistic, $alone.PValue | Should -Be $result.Statistic, $result.PValue
        }
    }

    It 'says what All leaves out on many rows, and on few' {
        $random = [Random]::new(1)
        $many = Get-Outcome { 1..2100 | ForEach-Object { @{ x = $_; y = $random.NextDouble() } } | Test-Heteroskedasticity y x -Method All, QuasiLikelihoodRatio -Replicates 39 }
        "$($many.Warnings)" | Should -Match 'leaves out ModifiedQuasiLikelihoodRatio, ExtendedQuasiLikelihoodRatio, which would take long'
        $many.Results.Method | Should -Contain QuasiLikelihoodRatio
        $few = Get-Outcome { Test-Heteroskedasticity y x -Path "$Inputs/plain.csv" -Method All }
        "$($few.Warnings)" | Should -Match 'leaves out QuasiLikelihoodRatio.*Too few rows'
        $few.Errors | Should -BeNullOrEmpty
    }

    It 'finds an exact p-value near the corrected one, the same on any number of threads' {
        $one, $two = 1, 3 | ForEach-Object { Test-Heteroskedasticity Time Cases, Distance -Path "$Data/delivery.csv" -PValueMethod MonteCarlo -ThrottleLimit $_ }
        Assert-Close $one.PValue 0.113 0.12
        $one.PValue | Should -Be $two.PValue
        $one.PValueMethod, $one.Replicates, $one.Seed, $one.FailedCount | Should -Be 'MonteCarlo', 9999, 1, 0
    }

    It 'counts replicates with no maximum, and says what they do to the p-value' {
        $result = Test-Heteroskedasticity @cars -VarianceFunction Linear -Method LikelihoodRatio -PValueMethod MonteCarlo -Replicates 999 -WarningAction Ignore
        $result.FailedCount | Should -BeGreaterThan 5
        $result.PValue | Should -BeGreaterThan ($result.FailedCount / 1000)
        $result.Note | Should -Match 'count as extreme'
    }

    It 'warns of heavy tails only when they may explain the rejection' {
        $may = Import-Csv "$Data/airquality.csv" | Where-Object Month -EQ 5
        "$((Get-Outcome { $may | Test-Heteroskedasticity Ozone Wind }).Warnings)" | Should -Match 'heavy-tailed.*ModifiedKoenker.*Bootstrap'
        (Get-Outcome { $may | Test-Heteroskedasticity Ozone Wind -PValueMethod Bootstrap }).Warnings | Should -BeNullOrEmpty
        (Get-Outcome { Test-Heteroskedasticity Ozone Wind -Path "$Data/airquality.csv" }).Warnings | Should -BeNullOrEmpty
        (Get-Outcome { Test-Heteroskedasticity @cars }).Warnings | Should -BeNullOrEmpty
    }

    It 'notes a negative statistic, and ties at a split' {
        (Test-Heteroskedasticity Murder Area -Path "$Data/states.csv" -Method SimonoffTsai).Note | Should -Match 'negative'
        (Test-Heteroskedasticity @cars -Method GoldfeldQuandt).Note | Should -Match "Ties in 'speed'"
    }

    It 'orders by number, not by text' {
        $shuffled = Import-Csv "$Data/cars.csv" | Select-Object *, @{ n = 'rank'; e = { "$(($script:rank++))" } } | Sort-Object rank
        Assert-Close ($shuffled | Test-Heteroskedasticity dist speed -Method GoldfeldQuandt -OrderBy rank).Statistic 1.551180967
        Assert-Close ($shuffled | Test-Heteroskedasticity dist speed -Method Arch -Lag 2 -OrderBy rank).Statistic 1.533822698
    }

    It 'reports that <Method> ignores <Extra.Keys>' -ForEach @(
        @{ Method = 'Koenker'; Extra = @{ Lag = 2 } }
        @{ Method = 'Koenker'; Extra = @{ OrderBy = 'speed' } }
        @{ Method = 'Koenker'; Extra = @{ NoCrossTerms = $true } }
        @{ Method = 'Koenker'; Extra = @{ VarianceFunction = 'Linear' } }
        @{ Method = 'Koenker'; Extra = @{ Replicates = 99 } }
        @{ Method = 'LikelihoodRatio'; Extra = @{ VarianceExponent = 2 } }
        @{ Method = 'White'; Extra = @{ Alternative = 'Increasing' } }
        @{ Method = 'Szroeter'; Extra = @{ OmitFraction = 0.2 } }
        @{ Method = 'Szroeter'; Extra = @{ PValueMethod = 'Asymptotic' } }
        @{ Method = 'Arch'; Extra = @{ VariancePredictor = 'speed' } }
        @{ Method = 'Arch'; Extra = @{ FittedValues = $true } }
    ) {
        $outcome = Get-Outcome { Test-Heteroskedasticity @cars -Method $Method @Extra }
        "$($outcome.Warnings)" | Should -Match "^-$($Extra.Keys).* is ignored"
        $outcome.Results[0].Statistic | Should -Be (Test-Heteroskedasticity @cars -Method $Method).Statistic
    }
}

Describe 'Get-RegressionFit' {
    It 'numbers each observation by its source row' {
        $fit = Get-RegressionFit Ozone Wind -Path "$Data/airquality.csv"
        $fit.Observations.Row[0..5] | Should -Be 1, 2, 3, 4, 6, 7
        $fit.Covariance, $fit.ObservationCount, $fit.DroppedCount, $fit.VarianceCoefficients.Count | Should -Be 'HC3', 116, 37, 0
        Assert-Close ($fit.Observations[4].Fitted + $fit.Observations[4].Residual) 28
    }

    It 'fits a row with leverage 1 under HC1, and gives it no standardized residual' {
        $fit = @(Import-Csv "$Data/sprays.csv") + @{ count = 3; spray = 'Z' } | Get-RegressionFit count spray -Covariance HC1
        Assert-Close $fit.Coefficients[-1].Estimate -11.5
        $fit.Observations[-1].StandardizedResidual | Should -BeNullOrEmpty
    }
}

Describe 'Measure-RejectionRate' {
    It 'gives a rate for each method and level, the same on any number of threads' {
        $one, $two = 1, 3 | ForEach-Object { , (Measure-RejectionRate -Path $cars.Path -Formula '~ speed' -Method Koenker, Szroeter -Alpha 0.1, 0.01 -Replicates 2000 -ThrottleLimit $_) }
        $one | ForEach-Object { "$($_.Method) $($_.Alpha)" } | Should -Be 'Koenker 0.1', 'Koenker 0.01', 'Szroeter 0.1', 'Szroeter 0.01'
        $one.Rate | Should -Be $two.Rate
        $one | ForEach-Object { [Math]::Abs($_.Rate - $_.Alpha) | Should -BeLessThan (4 * $_.StandardError) }
    }

    It 'warns when many samples have no statistic' {
        $outcome = Get-Outcome { Measure-RejectionRate -Path "$Data/delivery.csv" -Predictor Cases, Distance -VarianceFunction Linear -Method LikelihoodRatio -Replicates 200 }
        $outcome.Results[0].FailedCount | Should -BeGreaterThan 100
        "$($outcome.Warnings)" | Should -Match 'no statistic in'
    }
}
