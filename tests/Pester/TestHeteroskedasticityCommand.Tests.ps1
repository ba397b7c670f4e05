BeforeAll {
    . "$PSScriptRoot/Support.ps1"
    $cars = @{ Path = "$Data/cars.csv"; Response = 'dist'; Predictor = 'speed' }
    $delivery = @{ Path = "$Data/delivery.csv"; Predictor = 'Cases', 'Distance' }
    $linear = @{ VarianceFunction = 'Linear'; Method = 'LikelihoodRatio' }
}

Describe 'Test-Heteroskedasticity' {
    It 'runs the same tests under All as alone, and on numbers leaves out the seven that need categories' {
        $every = @{ Method = 'All'; Replicates = 199; ErrorAction = 'Stop' }
        $all = Test-Heteroskedasticity count spray -Path "$Data/sprays.csv" @every
        $some = Test-Heteroskedasticity @cars @every -WarningAction Ignore
        $offered = (TabExpansion2 'Test-Heteroskedasticity -Method ').CompletionMatches.CompletionText
        $all.Method | Should -Be @($offered | Where-Object { $_ -notin 'All', 'Auto' })
        $all.Method | Where-Object { $_ -notin $some.Method } |
            Should -Be Bartlett, Levene, BrownForsythe, FlignerKilleen, OBrien, Cochran, Hartley
        foreach ($result in $some) {
            $alone = Test-Heteroskedasticity @cars -Method $result.Method -Replicates 199 -WarningAction Ignore
            $alone.Statistic, $alone.PValue | Should -Be $result.Statistic, $result.PValue
        }
    }

    It 'says what All leaves out on many rows, and on few' {
        $random = [Random]::new(1)
        $rows = 1..2100 | ForEach-Object { @{ x = $_; y = $random.NextDouble() } }
        $many = Get-Outcome { $rows | Test-Heteroskedasticity y x -Method All, QuasiLikelihoodRatio -Replicates 39 }
        "$($many.Warnings)" |
            Should -Match 'leaves out ModifiedQuasiLikelihoodRatio, ExtendedQuasiLikelihoodRatio, which would take long'
        $many.Results.Method | Should -Contain QuasiLikelihoodRatio
        $few = Get-Outcome { Test-Heteroskedasticity y x -Path "$Inputs/plain.csv" -Method All }
        "$($few.Warnings)" | Should -Match 'leaves out QuasiLikelihoodRatio.*Too few rows'
        $few.Errors | Should -BeNullOrEmpty
    }

    It 'budgets All by the rows of all groups together' {
        $random = [Random]::new(1)
        $rows = 1..4200 | ForEach-Object { @{ x = $_; y = $random.NextDouble(); g = $_ % 3 } }
        $outcome = Get-Outcome { $rows | Test-Heteroskedasticity y x -GroupBy g -Method All -Replicates 39 }
        @($outcome.Warnings -match 'leaves out QuasiLikelihoodRatio.* 4,200 rows in 3 groups').Count | Should -Be 1
        $outcome.Results.Method | Should -Not -Contain QuasiLikelihoodRatio
    }

    It 'judges the cost of White by the columns of the variance, not of the mean' {
        $random = [Random]::new(1)
        $rows = 1..1000 | ForEach-Object { @{ x = $_; y = $random.NextDouble(); g = "g$($_ % 90)" } }
        function Get-Method([string] $Formula) {
            $quiet = @{ WarningAction = 'Ignore'; ErrorAction = 'Ignore' }
            ($rows | Test-Heteroskedasticity -Formula $Formula -Method All -Replicates 19 @quiet).Method
        }
        Get-Method 'y ~ x + g | x' | Should -Contain White
        Get-Method 'y ~ x | x + g' | Should -Not -Contain White
    }

    It 'finds an exact p-value near the corrected one, the same on any number of threads' {
        $one = Test-Heteroskedasticity Time @delivery -PValueMethod MonteCarlo -ThrottleLimit 1
        $two = Test-Heteroskedasticity Time @delivery -PValueMethod MonteCarlo -ThrottleLimit 3
        Assert-Close $one.PValue 0.113 0.12
        $one.PValue | Should -Be $two.PValue
        $one.PValueMethod, $one.Replicates, $one.Seed, $one.FailedCount | Should -Be 'MonteCarlo', 9999, 1, 0
    }

    It 'counts replicates with no maximum, and says what they do to the p-value' {
        $result = Test-Heteroskedasticity @cars @linear -PValueMethod MonteCarlo -Replicates 999 -WarningAction Ignore
        $result.FailedCount | Should -BeGreaterThan 5
        $result.PValue | Should -BeGreaterThan ($result.FailedCount / 1000)
        $result.Note | Should -Match 'count as extreme'
    }

    It 'notes a negative statistic, and ties at a split' {
        $states = Test-Heteroskedasticity Murder Area -Path "$Data/states.csv" -Method SimonoffTsai
        $states.Note | Should -Match 'negative'
        $split = Test-Heteroskedasticity @cars -Method GoldfeldQuandt -WarningAction Ignore
        $split.Note | Should -Match "Ties in 'speed'"
    }

    It 'warns that Arch joins the rows around a dropped one' {
        $outcome = Get-Outcome { Test-Heteroskedasticity Ozone Wind -Path "$Data/airquality.csv" -Method Arch -Lag 2 }
        "$($outcome.Warnings)" | Should -Match 'dropped row.* On true neighbours alone, p = 0\.243'
    }

    It 'orders by number, not by text' {
        $rows = Import-Csv $cars.Path
        $shuffled = 0..49 | ForEach-Object { $rows[$_] | Add-Member rank "$_" -PassThru } | Sort-Object rank
        $call = @{ InputObject = $shuffled; Response = 'dist'; Predictor = 'speed'; OrderBy = 'rank' }
        Assert-Close (Test-Heteroskedasticity @call -Method GoldfeldQuandt).Statistic 1.551180967
        Assert-Close (Test-Heteroskedasticity @call -Method Arch -Lag 2).Statistic 1.533822698
    }

    It 'reports that <Method> ignores <Extra.Keys>' -ForEach @(
        @{ Method = 'Koenker'; Extra = @{ Lag = 2 } }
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
        $without = Test-Heteroskedasticity @cars -Method $Method -WarningAction Ignore
        $outcome.Results[0].Statistic | Should -Be $without.Statistic
    }
}
