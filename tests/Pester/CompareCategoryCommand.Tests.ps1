BeforeAll {
    . "$PSScriptRoot/Support.ps1"
    $sprays = @{ Path = "$Data/sprays.csv"; Response = 'count'; Category = 'spray' }
}

Describe 'Compare-Category' {
    It 'answers in words, within 80 columns, also after a job' {
        $result = Compare-Category @sprays
        $result.Finding | Should -Match "'F' is the noisiest, with 3.6 times the standard deviation of 'E'"
        $shown = Get-Shown $result
        $shown | Where-Object Length -GT 80 | Should -BeNullOrEmpty
        $shown -match '^E +F +13.17' | Should -HaveCount 1
        Get-Shown (Copy-Serialized $result) | Should -Be $shown
    }

    It 'names the typos in rows <Typos>, and answers without them too' -ForEach @(
        @{ Typos = @(3); Named = 'Row 3 is an outlier'; Without = 'one outlier' }
        @{ Typos = 3, 6; Named = 'Rows [36], [36] are outliers'; Without = '2 outliers' }
    ) {
        $rows = foreach ($row in 1..90) {
            $grams = 500 + (1, 1, 4)[$row % 3] * [Math]::Sin($row)
            [pscustomobject] @{ Line = 'ABC'[$row % 3].ToString(); Grams = if ($row -in $Typos) { 50 } else { $grams } }
        }
        $outcome = Get-Outcome { $rows | Compare-Category Grams Line }
        $clean = $rows | Where-Object Grams -NE 50 | Compare-Category Grams Line
        $clean.Finding | Should -BeLike "The spreads differ: 'C' is the noisiest*"
        $outcome.Results[0].Finding | Should -BeLike "With every row: * Without ${Without}: $($clean.Finding)"
        $outcome.Results[0].Levels[0].Count | Should -Be 30
        "$($outcome.Warnings)" | Should -Match $Named
        $outcome.Results[0].OutlierRows -split ',' | Sort-Object | Should -Be $Typos
    }

    It 'prints numeric levels in their own order, and keeps the baseline and the pairs' {
        $rows = 1..60 | ForEach-Object { [pscustomobject] @{ Dose = (2, 10, 5, 30)[$_ % 4]; y = [Math]::Sin($_) } }
        $result = $rows | Compare-Category y Dose
        (Get-Shown $result) -match '^\d+ +15 ' -replace ' .*' | Should -Be 2, 5, 10, 30
        $result.Pairs[0].First, $result.Pairs[0].Second | Should -Be 10, 2
        $fit = $rows | Get-RegressionFit -Formula 'y ~ C(Dose)' -WarningAction Ignore
        (Get-Shown $fit) -match '^Dose=' -replace ' .*' | Should -Be 'Dose=2', 'Dose=5', 'Dose=30'
    }

    It 'keeps its levels and pairs in JSON, and a summary of them in CSV' {
        $result = Compare-Category @sprays
        ($result | ConvertTo-Json | ConvertFrom-Json).Pairs[14].Upper | Should -Be $result.Pairs[14].Upper
        ($result | ConvertTo-Csv | ConvertFrom-Csv).Levels | Should -Match '^A: mean 14.5, standard deviation 4.7194;'
    }

    It 'takes a calculation, and numbers as levels' {
        $result = Compare-Category 'log(Ozone)' Month -Path "$Data/airquality.csv"
        Assert-Close $result.Statistic 7.89366772
        $result.ObservationCount, $result.DroppedCount | Should -Be 116, 37
    }

    It 'takes one column per level, and puts the baseline first' {
        $byLevel = Import-Csv $sprays.Path | Group-Object spray -AsHashTable
        $wide = 0..11 | ForEach-Object { [pscustomobject] @{ A = $byLevel.A[$_].count; C = $byLevel.C[$_].count } }
        $pair = ($wide | Compare-Category -Stack A, C -Baseline @{ Column = 'C' }).Pairs[0]
        $pair.First, $pair.Second | Should -Be C, A
        Assert-Close $pair.Difference 12.41666667
    }

    It 'goes on after a group that fails' {
        $rows = @(Import-Csv "$Data/warpbreaks.csv") + @{ breaks = 3; wool = 'A'; tension = 'X' }
        $outcome = Get-Outcome { $rows | Compare-Category breaks tension -GroupBy wool }
        $outcome.Ids | Should -Be TooFewRows
        $outcome.Results.Pairs.Group | Should -Be B, B, B
    }

    It 'refuses <Call.Keys>' -ForEach @(
        @{ Call = @{ Response = 'count' } }
        @{ Call = @{ Response = 'count'; Category = 'count' } }
        @{ Call = @{ Response = 'count'; Category = 'spray'; ConfidenceLevel = 95 } }
    ) {
        (Get-Outcome { Compare-Category -Path $sprays.Path @Call }).Ids | Should -Be InvalidParameter
    }
}
