BeforeAll {
    . "$PSScriptRoot/Support.ps1"
    $builds = @{ LiteralPath = "$Root/examples/builds.csv"; Response = 'Seconds'; Predictor = 'Files' }
    $found = Find-RegressionModel @builds -OrderBy Day
}

Describe 'Find-RegressionModel' {
    It 'finds the curve, the step and the hung builds' {
        $found | Should -BeOfType HetTest.RegressionFit
        $found.OutlierRows -split ',' | Sort-Object { [int] $_ } | Should -Be 41, 118
        $found.Caveats | Should -Be Outliers
        $found.Steps | Should -HaveCount 1
        $found.Steps[0].Kind | Should -Be Spread
        $found.Steps[0].At | Should -BeOfType datetime
        $found.Steps[0].At | Should -Be ([datetime] '2026-03-12')
        $found.Steps[0].Row | Should -Be 131
        Assert-Close $found.Steps[0].Size 3 0.1
    }

    It 'prints sentences, and no coefficients' {
        $printed = $found | Out-String -Width 80
        $printed | Should -Match 'Seconds rises with Files and levels off'
        $printed | Should -Match 'Since 2026-03-12 the spread is 3.\d times as large'
        $printed -replace '\s+', ' ' | Should -Match 'narrower than the straight line.* p-values .* too small'
        $printed | Should -Not -Match Intercept
    }

    It 'prints one line for each of many groups' {
        $fits = Find-RegressionModel -Formula 'count ~ 1' -GroupBy spray -LiteralPath "$Root/examples/sprays.csv"
        $fits | Out-String | Should -Match '(?m)^A +12 .*\r?\nB +12 '
    }

    It 'has a command that gives the same fit and limits: <Formula>' -ForEach @(
        @{ File = 'builds'; Formula = 'Seconds ~ Files'; More = @{ OrderBy = 'Day' } }
        @{ File = 'assay'; Formula = 'Signal ~ Dose'; More = @{ Search = 'Scale', 'Curves' } }
        @{ File = 'assay'; Formula = 'Signal ~ Dose - 1'; More = @{ Weight = '1/Dose' } }
        @{ File = 'airquality'; Formula = 'Ozone ~ Wind + Temp + C(Month)'; More = @{ Search = 'Spread' } }
        @{ File = 'cats'; Formula = 'Hwt ~ Bwt * Sex | Bwt'; More = @{ VarianceFunction = 'Power' } }
        @{ File = 'backups'; Formula = 'Seconds ~ Gigabytes'; More = @{ GroupBy = 'Server' } }
    ) {
        $path = "$Root/examples/$File.csv"
        foreach ($fit in Find-RegressionModel -LiteralPath $path -Formula $Formula @More) {
            $again = & ([scriptblock]::Create($fit.Command)) 3>$null
            $again.Formula | Should -BeExactly $fit.Formula
            $again.Coefficients.Estimate | Should -Be $fit.Coefficients.Estimate
            $again.VarianceCoefficients.Estimate | Should -Be $fit.VarianceCoefficients.Estimate

            $row = (Import-Csv -LiteralPath $path)[$fit.Observations[9].Row - 1]
            $limits = $row | Get-RegressionPrediction $again -OriginalScale -WarningAction Ignore
            Assert-Close ($row | Get-RegressionPrediction $fit).Upper $limits.Upper
        }
    }

    It 'is saved whole' {
        $found | Export-RegressionFit "$TestDrive/found.json"
        $saved = Import-RegressionFit "$TestDrive/found.json"
        $found, $saved | ForEach-Object {
            $_ | Select-Object * -ExcludeProperty Observations | ConvertTo-Json -Depth 4
            Get-RegressionPrediction $_ -LiteralPath "$Root/examples/builds-new.csv" | ConvertTo-Json
        } | Select-Object -Unique | Should -HaveCount 2
    }

    It 'does not call a later day extrapolated for a step' {
        $rows = Get-RegressionPrediction $found -LiteralPath "$Root/examples/builds-new.csv" -ConfidenceLevel 0.999
        $rows.IsExtrapolated | Should -Be $false, $false, $true
        $rows.IsOutside | Should -Be $true, $false, $false
        $rows[2].Note | Should -BeLike "'Files' is 1400, far outside*"
    }

    It 'dates a step to the minute, from a date and a time of day' {
        $rows = 0..99 | ForEach-Object {
            $time = ([datetime] '2026-01-05').AddMinutes(50 * $_)
            $level = if ($_ -ge 40) { 9 } else { 0 }
            [pscustomobject] @{ Date = $time.Date; Time = $time.TimeOfDay; y = $level + [Math]::Sin($_ * $_) }
        }
        $step = ($rows | Find-RegressionModel -Formula 'y ~ 1' -OrderBy 'Date + Time').Steps
        "$step" | Should -BeLike 'Level * at 2026-01-06 09:20'
        Assert-Close $step[0].Size 9 0.05
    }

    It 'warns that steps need an order' {
        (Get-Outcome { Find-RegressionModel @builds -Search Steps }).Warnings | Should -Match '-OrderBy'
    }

    It 'fails only the group that has too few rows' {
        $rows = @(Import-Csv -LiteralPath "$Root/examples/backups.csv")
        $rows += 1..3 | ForEach-Object { [pscustomobject] @{ Server = 'new'; Gigabytes = $_; Seconds = $_ * $_ } }
        $outcome = Get-Outcome { $rows | Find-RegressionModel Seconds Gigabytes -GroupBy Server }
        $outcome.Ids | Should -Be TooFewRows
        $outcome.Results.Group | Should -Be web1, web2, db1
    }
}
