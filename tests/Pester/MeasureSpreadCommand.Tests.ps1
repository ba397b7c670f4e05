BeforeAll {
    . "$PSScriptRoot/Support.ps1"
    $examples = "$Root/examples"
    $molding = @{ LiteralPath = "$examples/molding.csv"; Formula = 'Shrinkage ~ Temperature * Speed | Holding' }
    $assay = @{ LiteralPath = "$examples/assay.csv"; Formula = 'Signal ~ Dose' }
}

Describe 'Measure-Spread' {
    It 'gives the ratio of a REML fit, and the same as the test' {
        $effect = (Measure-Spread @molding).Effects[0]
        $fit = Get-RegressionFit @molding -Estimator Reml -WarningAction Ignore
        Assert-Close $effect.SpreadRatio ([Math]::Exp($fit.VarianceCoefficients[1].Estimate)) 1e-5
        $effect.Term, $effect.From, $effect.To | Should -Be Holding, -1, 1

        $test = Test-Heteroskedasticity @molding -WarningAction Ignore
        Assert-Close $test.SpreadRatio $effect.SpreadRatio
        Assert-Close $test.SpreadRatioLower $effect.Lower
        Assert-Close $test.SpreadRatioUpper $effect.Upper
        $test.Finding | Should -Match 'about [\d.]+ times \([\d.]+ to [\d.]+\)'
    }

    It 'narrows its limits with the confidence level' {
        (Measure-Spread @assay -ConfidenceLevel 0.5).SpreadRatioUpper |
            Should -BeLessThan (Measure-Spread @assay).SpreadRatioUpper
    }

    It 'goes on after a group that fails, and names the group in each list' {
        $rows = Import-Csv -LiteralPath "$examples/cats.csv"
        $rows[0].Sex = 'unknown'
        $outcome = Get-Outcome { $rows | Measure-Spread Hwt Bwt -GroupBy Sex }
        $outcome.Ids | Should -Be TooFewRows
        $outcome.Results.Effects.Group | Should -Be F, M
    }

    It 'gives dates as dates' {
        $random = [Random]::new(1)
        $rows = 0..100 | ForEach-Object {
            $noise = ($random.NextDouble() + $random.NextDouble() - 1) * $(if ($_ -lt 59) { 1 } else { 20 })
            [pscustomobject] @{ Day = ([datetime] '2026-01-01').AddDays($_); y = $noise }
        }
        $spread = $rows | Measure-Spread -Formula 'y ~ 1 | Day'
        $spread.Effects[0].From | Should -Be ([datetime] '2026-01-06')
        $spread.Note | Should -Match 'in one step, at 2026-03-0[12]\.'
    }

    It 'prints a missing limit as none' {
        $rows = 1..12 | ForEach-Object { [pscustomobject] @{ g = 'ab'[$_ % 2]; y = $_ % 2 * $_ * 7 % 11 } }
        $rows | Measure-Spread y g | Out-String -Width 80 | Should -Match '(?m)^g +a +b .* none '
    }

    It 'needs something for the spread to depend on' {
        (Get-Outcome { Measure-Spread -Formula 'Signal ~ Dose | 1' -LiteralPath $assay.LiteralPath }).Ids |
            Should -Be NotApplicable
    }
}

Describe 'The p-values of variance coefficients' {
    It 'come with a warning on few rows: <_>' -ForEach Reml, MaximumLikelihood {
        "$((Get-Outcome { Get-RegressionFit @molding -Estimator $_ }).Warnings)" | Should -Match 'Measure-Spread'
    }

    It 'come with one in a hypothesis test, unless it is simulated' {
        $hypothesis = @{ VarianceCoefficient = @{ Holding = 0 } }
        "$((Get-Outcome { Test-RegressionHypothesis @molding @hypothesis }).Warnings)" | Should -Match 'Measure-Spread'
        $simulated = Test-RegressionHypothesis @molding @hypothesis -PValueMethod Bootstrap -Replicates 99
        $simulated.Note | Should -Not -Match 'Measure-Spread'
    }

    It 'come without one where the rows are enough' {
        (Get-Outcome { Get-RegressionFit @assay -Estimator Reml -VarianceFunction Power }).Warnings |
            Should -BeNullOrEmpty
    }
}

Describe 'Compare-Category' {
    It 'points to Measure-Spread when other columns explain the response' {
        (Compare-Category Shrinkage Holding -LiteralPath $molding.LiteralPath).Note |
            Should -Match "Measure-Spread.*'Shrinkage ~ C\(Holding\) \+ Speed \+ Temperature \| C\(Holding\)'"
    }

    It 'does not when they explain little' {
        $rows = Import-Csv -LiteralPath $molding.LiteralPath | Select-Object Shrinkage, Holding, Cycle, Gate, Pressure
        ($rows | Compare-Category Shrinkage Holding).Note | Should -Not -Match 'Measure-Spread'
    }
}

Describe 'A power table' {
    BeforeAll {
        $design = @{ LiteralPath = $molding.LiteralPath; Formula = '~ Temperature * Speed | Holding'; Replicates = 500 }
        $table = Measure-RejectionRate @design -SpreadRatio 1.2, 3 -RowCount 16, 32, 64
    }

    It 'has a result for each pair, whose Delta gives its rate again' {
        $table.ForEach({ "$($_.SpreadRatio * 10):$($_.ObservationCount)" }) -join ' ' |
            Should -Be '12:16 12:32 12:64 30:16 30:32 30:64'
        Assert-Close $table[3].Delta ([Math]::Log(3))
        $again = Measure-RejectionRate @design -Delta $table[3].Delta
        $again.Rate | Should -Be $table[3].Rate
        Assert-Close $again.SpreadRatio 3
    }

    It 'prints a grid with the fewest rows that reach 80%' {
        $table[0].FewestRows | Should -BeNullOrEmpty
        $table[3].FewestRows | Should -Be 32
        $table | Out-String -Width 80 | Should -Match '(?m)^ +3( +\d+%){3} +32 rows\s*$'
    }

    It 'thins a factorial without losing a factor, and goes on after a size that is too small' {
        $outcome = Get-Outcome { Measure-RejectionRate @design -RowCount 4, 12 }
        $outcome.Ids | Should -Be TooFewRows
        $outcome.Results.RowCount | Should -Be 12
    }

    It 'refuses <Parameters.Keys>' -ForEach @(
        @{ Parameters = @{ SpreadRatio = 0 } }
        @{ Parameters = @{ RowCount = 0 } }
        @{ Parameters = @{ SpreadRatio = 2; Delta = 1 } }
    ) {
        (Get-Outcome { Measure-RejectionRate @design @Parameters }).Ids | Should -Be InvalidParameter
    }
}

Describe 'An offset' {
    It 'is taken from the response by <Call>' -ForEach @(
        @{ Call = { (Test-Heteroskedasticity @args -Method Auto).PValue } }
        @{ Call = { (Measure-Spread @args).SpreadRatioUpper } }
        @{ Call = { (Get-RegressionFit @args -Estimator Reml).Coefficients[1].Estimate } }
        @{ Call = { (Get-RegressionFit @args -Estimator Robust).Coefficients[1].Estimate } }
        @{ Call = { (Test-RegressionHypothesis @args -Term Bwt).Statistic } }
        @{ Call = { (Measure-RejectionRate @args -ErrorDistribution Empirical -Replicates 200).Rate } }
    ) {
        $rows = @{ LiteralPath = "$examples/cats.csv"; WarningAction = 'Ignore' }
        $expected = & $Call @rows -Formula 'I(Hwt - Bwt^2) ~ Bwt'
        Assert-Close (& $Call @rows -Formula 'Hwt ~ Bwt + offset(Bwt^2)') $expected 1e-4
    }
}

Describe 'The worked examples of spreads' {
    It 'find the dispersion effect of the holding time' {
        $outcome = Get-Outcome { & "$examples/Find-DispersionEffect.ps1" }
        $outcome.Errors | Should -BeNullOrEmpty
        "$($outcome.Results)" | Should -Match 'a spread that changes with Holding'
    }

    It 'give the limit of detection of an assay whose noise is 4% from a dose of 1' {
        $line = @(& "$examples/Invoke-Calibration.ps1") -match '^Detection'
        Assert-Close ([double]::Parse($line[0].Split(':')[1])) (3.3 * 0.04 * 45 / 42) 0.3
    }
}
