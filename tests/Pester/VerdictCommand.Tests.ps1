BeforeAll {
    . "$PSScriptRoot/Support.ps1"
    $cars = @{ Path = "$Data/cars.csv"; Response = 'dist'; Predictor = 'speed' }
    $ozone = @{ Path = "$Data/airquality.csv"; Response = 'Ozone'; Predictor = 'Wind' }

    function New-Line([int] $Rows, [int] $Seed) {
        # A line with constant variance. The sum of twelve uniform numbers is close to normal.
        $random = [Random]::new($Seed)
        foreach ($row in 1..$Rows) {
            $x = 10 * $random.NextDouble()
            $noise = (1..12 | ForEach-Object { $random.NextDouble() } | Measure-Object -Sum).Sum - 6
            @{ x = $x; y = 2 * $x + $noise }
        }
    }
}

Describe 'The verdict' {
    It 'describes a clear change, and gives a next command that runs' {
        $outcome = Get-Outcome { Test-Heteroskedasticity Hwt Bwt -Path "$Data/cats.csv" }
        $result = $outcome.Results[0]
        $outcome.Warnings | Should -BeNullOrEmpty
        $result.Verdict, $result.StandsOut, $result.Formula | Should -Be 'Heteroskedastic', $true, 'Hwt ~ Bwt'
        $result.Finding | Should -Match '^The spread rises with Bwt, about 1\.6 times'
        (& ([scriptblock]::Create($result.NextCommand))).Command | Should -BeLike 'Get-RegressionFit*'
    }

    It 'describes no change where there is no evidence' {
        $result = Test-Heteroskedasticity Time Cases, Distance -Path "$Data/delivery.csv"
        $result.Verdict | Should -Be NoEvidence
        $result.Finding, $result.SpreadRatio, $result.Caveats | Should -Be $null, $null, $null
    }

    It 'is not fooled by a typo, and names its row in the source' {
        $rows = New-Line 60 -Seed 1 | Sort-Object { $_.x }
        $rows[0].y = $null
        $rows[57].y *= 10
        $outcome = Get-Outcome { $rows | Test-Heteroskedasticity y x }
        $result = $outcome.Results[0]
        $result.IsHeteroskedastic, $result.Verdict, $result.OutlierRows | Should -Be $true, 'Inconclusive', '58'
        $result.SpreadRatio | Should -BeLessThan 2
        "$($outcome.Warnings)" | Should -Match Inconclusive
        (& ([scriptblock]::Create($result.NextCommand))).OutlierRows | Should -Be '58'
    }

    It 'does not let a typo at the quiet end turn the finding round, with <_>' -ForEach 'Exponential', 'Power' {
        $rows = Import-Csv "$Root/examples/backups.csv" | Where-Object Server -EQ web2
        $without = $rows -ne $rows[4] | Test-Heteroskedasticity Seconds Gigabytes -VarianceFunction $_
        $rows[4].Seconds = 790
        $result = $rows | Test-Heteroskedasticity Seconds Gigabytes -VarianceFunction $_
        $result.OutlierRows | Should -Be '5'
        $result.Finding | Should -Match 'rises with Gigabytes'
        Assert-Close $result.SpreadRatio $without.SpreadRatio 0.25
    }

    It 'leads with what Auto found, says why, and does not send the user to Auto' {
        $result = Test-Heteroskedasticity @cars -Alpha 0.02 -WarningAction Ignore
        $printed = $result | Out-String -Width 80
        $printed -replace '\s+', ' ' | Should -Match 'Inconclusive Auto finds no evidence .*heavy-tailed'
        $next = & ([scriptblock]::Create(($printed -split 'Next:')[1]))
        $next | Should -BeOfType HetTest.FoundModel
    }

    It 'does not blame heavy tails when the p-value came from the errors themselves' {
        $call = @{ Replicates = 199; WarningAction = 'Ignore' }
        (Test-Heteroskedasticity @cars @call -PValueMethod MonteCarlo).Caveats | Should -Be HeavyTails
        (Test-Heteroskedasticity @cars @call -PValueMethod Permutation).Caveats | Should -BeNullOrEmpty
    }

    It 'advises a logarithm only where one can be taken, and speaks of few rows only where they are' {
        $rows = New-Line 400 -Seed 1 | ForEach-Object { @{ x = $_.x; y = [Math]::Exp($_.y - 2 * $_.x) } }
        ($rows | Get-RegressionFit y x).Note | Should -Match 'skewed. Try -Estimator Robust, or the logarithm'
        foreach ($formula in 'I(y - 1) ~ x', 'log(y + 9) ~ x') {
            $note = ($rows | Get-RegressionFit -Formula $formula).Note
            $note | Should -Match 'skewed'
            $note | Should -Not -Match 'logarithm|few rows'
        }
        $rows | Test-Heteroskedasticity y x -Method Auto | Out-String | Should -Not -Match 'few rows'
    }

    It 'warns once for all groups, and adjusts their p-values' {
        $outcome = Get-Outcome { Test-Heteroskedasticity @ozone -GroupBy Month }
        $outcome.Warnings.Count | Should -Be 1
        "$($outcome.Warnings)" | Should -Match "^Groups '5', '9'"
        $may, $august = $outcome.Results[0, 3]
        Assert-Close $may.AdjustedPValue (5 * $may.PValue)
        $august.Verdict, $august.StandsOut | Should -Be 'Heteroskedastic', $false
    }
}

Describe 'Auto' {
    It 'says what it allowed for' {
        $result = Test-Heteroskedasticity @ozone -Method Auto
        $result.Verdict | Should -Be Heteroskedastic
        $result.Note | Should -Match 'Auto allowed for .* a curve in Wind'
    }

    It 'answers with a category of one row, where the default test cannot' {
        $rows = @(Import-Csv "$Data/sprays.csv") + @{ count = 3; spray = 'Z' }
        (Get-Outcome { $rows | Test-Heteroskedasticity count spray }).Ids | Should -Be NoMaximum
        ($rows | Test-Heteroskedasticity count spray -Method Auto).Verdict | Should -Be Heteroskedastic
    }

    It 'keeps its level in simulated samples with a typo, where the default test does not' {
        $call = @{ Method = 'Auto', 'BartlettModifiedLikelihoodRatio'; Replicates = 1000 }
        $auto, $default = Measure-RejectionRate @cars @call -ErrorDistribution Outlier
        $auto.Rate | Should -BeLessThan 0.08
        $default.Rate | Should -BeGreaterThan 0.5
        $auto.Scenario | Should -Match 'constant variance'
    }
}
