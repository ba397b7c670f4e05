BeforeAll {
    . "$PSScriptRoot/Support.ps1"
    $cats = @{ LiteralPath = "$Data/cats.csv"; WarningAction = 'Ignore' }
    $fit = Get-RegressionFit Hwt Bwt @cats -Estimator Reml
}

Describe 'Saved fits' {
    BeforeEach { $path = Join-Path $TestDrive "$(New-Guid).json" }

    It 'keeps every property but the rows, and prints the same' {
        $fits = @(
            Get-RegressionFit Hwt Bwt @cats -Estimator Reml -GroupBy Sex -ConfidenceLevel 0.9
            Get-RegressionFit Hwt Bwt, Sex @cats -Baseline @{ Sex = 'M' } -Covariance NeweyWest
            Get-RegressionFit Hwt Sex @cats -Cluster Bwt
        )
        $fits | Export-RegressionFit $path | Should -BeNullOrEmpty
        $imported = Import-RegressionFit $path
        $fits, $imported | ForEach-Object {
            $_ | Select-Object * -ExcludeProperty Observations | ConvertTo-Json -Depth 4
        } | Select-Object -Unique | Should -HaveCount 1
        $imported | Out-String | Should -BeExactly ($fits | Out-String)
        $imported[0].Observations.Count | Should -Be 0
    }

    It 'replaces a file only with -Force, and only if a fit arrives' {
        Set-Content -LiteralPath $path old
        (Get-Outcome { $fit | Export-RegressionFit $path }).Ids | Should -Be OutputExists
        (Get-Outcome { @() | Export-RegressionFit $path -Force }).Ids | Should -Be InvalidFit
        (Get-Outcome { $fit, 5 | Export-RegressionFit $path -Force -ErrorAction Continue }).Ids | Should -Be InvalidFit
        $fit | Export-RegressionFit $path -Force -WhatIf
        Get-Content -LiteralPath $path | Should -Be old

        ($fit | Export-RegressionFit -LiteralPath $path -Force -PassThru).Formula | Should -Be $fit.Formula
        (Get-Item -LiteralPath $path | Import-RegressionFit).Formula | Should -Be $fit.Formula
    }

    It 'says what is wrong with <Content>' -ForEach @(
        @{ Content = 'x,y'; Id = 'InvalidFit' }
        @{ Content = '{ "format": "HetTest.RegressionFit", "vers'; Id = 'InvalidFit' }
        @{ Content = '{ "format": "HetTest.RegressionFit", "version": 99 }'; Id = 'UnsupportedVersion' }
        @{ Content = $null; Id = 'FileNotFound' }
    ) {
        if ($Content) { Set-Content -LiteralPath $path $Content }
        $outcome = Get-Outcome { Import-RegressionFit $path }
        $outcome.Ids | Should -Be $Id
        "$($outcome.Errors)" | Should -Match (Split-Path $path -Leaf)
    }
}

# Users have files like this one. It must never be changed or written anew.
Describe 'A file of version 1' {
    BeforeAll { $saved = Import-RegressionFit -LiteralPath "$Root/tests/saved-fits/version1.json" }

    It 'predicts from <Name>' -ForEach @(
        @{ Name = 'an exponential variance'; Index = 0; Row = @{ speed = 24 }; Limits = 20.6253795, 124.9944324 }
        @{ Name = 'a power variance'; Index = 1; Row = @{ Bwt = 3.8 }; Limits = 10.87065241, 18.81058529 }
        @{
            Name = 'weights and a category'; Index = 2; Row = @{ Bwt = 3.5; Sex = 'F' }
            Options = @{ ConfidenceLevel = 0.9 }; Limits = 8.908601617, 15.649835381
        }
        @{
            Name = 'the residuals'; Index = 3; Row = @{ speed = 20 }
            Options = @{ ConfidenceLevel = 0.9; Interval = 'Empirical' }; Limits = 39.063493072, 104.812818355
        }
        @{ Name = 'a linear variance'; Index = 4; Row = @{ speed = 20 }; Limits = 20.2178708, 96.4794973 }
        @{
            Name = 'groups, dates and decimal commas'; Index = 5, 6
            Row = @{ Site = "K$([char] 0xF6)ln"; Day = '04/03/2026'; Load = '2,500'; y = -999 }
            Limits = 21.234552176, 22.079733539
        }
    ) {
        $given = @{ WarningAction = 'Ignore' } + ($_.Options ?? @{})
        $prediction = $Row | Get-RegressionPrediction $saved[$Index] @given
        Assert-Close $prediction.Lower $Limits[0] 1e-6
        Assert-Close $prediction.Upper $Limits[1] 1e-6
        $prediction.Observed | Should -BeNullOrEmpty
    }
}

# Nor may this one.
Describe 'A file of version 2' {
    BeforeAll { $saved = Import-RegressionFit -LiteralPath "$Root/tests/saved-fits/version2.json" }

    It 'predicts from <Name>' -ForEach @(
        @{
            Name = 'a curve and a step'; Index = 0
            Row = @{ Files = 200; Day = '2026-06-01' }; Limits = 247.0200144, 337.0099203
        }
        @{ Name = 'a logarithm that was found'; Index = 1; Row = @{ Dose = 50 }; Limits = 1930.304105, 2309.904445 }
        @{ Name = 'a robust fit'; Index = 2; Row = @{ Bwt = 3; Sex = 'M' }; Limits = 8.727551472, 14.98173551 }
        @{
            Name = 'functions that learn'; Index = 3
            Row = @{ Wind = 10; Temp = 80; 'Solar.R' = 200; Month = 7 }; Limits = -2.036000356, 71.57490034
        }
        @{ Name = 'a fit that version 1 could hold'; Index = 4; Row = @{ speed = 24 }; Limits = 20.6253795, 124.994432 }
    ) {
        $prediction = $Row | Get-RegressionPrediction $saved[$Index] -WarningAction Ignore
        Assert-Close $prediction.Lower $Limits[0] 1e-6
        Assert-Close $prediction.Upper $Limits[1] 1e-6
    }

    It 'keeps what the search found' {
        $saved[0].Finding | Should -BeLike 'Since 2026-03-12 the spread is 3.1 times as large.*'
        $saved[0].Steps[0].At | Should -Be ([datetime] '2026-03-12')
        $saved[0].Command | Should -BeLike 'Get-RegressionFit * -Estimator Robust'
    }

    It 'is written only for a fit that needs it' {
        $versions = foreach ($fit in $saved) {
            $fit | Export-RegressionFit "$TestDrive/one.json" -Force
            (Get-Content "$TestDrive/one.json" -Raw | ConvertFrom-Json).version
        }
        $versions | Should -Be 2, 2, 2, 2, 1
    }
}
