BeforeAll {
    . "$PSScriptRoot/Support.ps1"
    $sprays = @{ Path = "$Data/sprays.csv"; Response = 'count'; Category = 'spray' }

    function Get-Shown([object] $Result) { ($Result | Out-String -Width 200) -split '\r?\n' }

    function Copy-Serialized([object] $Result) {
        # As a job or a remote session hands it back.
        $serializer = [Management.Automation.PSSerializer]
        $serializer::Deserialize($serializer::Serialize($Result, 1))
    }

    function Assert-CommandsFit([object[]] $Ranking) {
        # Each Command must give one fit, the very one that was ranked.
        $Ranking.Count | Should -BeGreaterThan 1
        $ErrorActionPreference = 'Stop'
        foreach ($model in $Ranking) {
            $fit = @(& ([scriptblock]::Create($model.Command)) 3> $null)
            $fit.Count | Should -Be 1 -Because $model.Command
            $parameterCount = $fit[0].Coefficients.Count + $fit[0].VarianceCoefficients.Count
            Assert-Close (2 * $parameterCount - 2 * $fit[0].LogLikelihood) $model.Aic
        }
    }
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

Describe 'Compare-VarianceModel' {
    It 'names a typo that may decide the ranking' {
        $rows = Import-Csv -LiteralPath "$Root/examples/assay.csv"
        ($rows | Compare-VarianceModel Signal Dose)[0].Note | Should -Not -Match outlier
        $rows[12].Signal = 10 * $rows[12].Signal
        ($rows | Compare-VarianceModel Signal Dose 3> $null)[0].Note | Should -BeLike 'Row 13 is an outlier*'
    }

    It 'gives commands that fit what was ranked, for <Call.Keys>' -ForEach @(
        @{ File = 'cars'; Call = @{ Response = 'dist'; Predictor = 'speed'; NoIntercept = $true } }
        @{ File = 'weighted'; Call = @{ Formula = 'sqrt(dist) ~ log(speed)'; Weight = 'w' } }
        @{ File = 'cats'; Call = @{ Response = 'Hwt'; Predictor = 'Bwt'; GroupBy = 'Sex' } }
        @{ File = 'cats'; Call = @{ Formula = 'Hwt ~ Bwt | Bwt + Sex'; Baseline = @{ Sex = 'M' } } }
        @{ File = 'cats'; Call = @{ Formula = 'Hwt ~ Bwt'; VarianceFunction = 'Linear'; VarianceExponent = 2.5 } }
        @{ File = 'cars'; Call = @{ Stack = 'dist', 'speed' } }
    ) {
        Assert-CommandsFit (Compare-VarianceModel -Path "$Data/$File.csv" @Call -WarningAction Ignore)
    }

    It 'quotes awkward names, and is not stopped by a group that cannot take the model' {
        $x = 'Driver''s `age` $(throw) -X'
        $rows = Import-Csv "$Data/cats.csv" | ForEach-Object {
            @{ 'y ~ z' = $_.Hwt; $x = $_.Bwt - $(if ($_.Sex -eq 'F') { 2 }); g = "$($_.Sex)'s `$(throw)" }
        }
        $ranking = $rows | Compare-VarianceModel -Response 'y ~ z' -Predictor $x -GroupBy g -WarningAction Ignore
        $ranking.Note -match 'left out' | Should -BeNullOrEmpty
        Assert-CommandsFit $ranking
    }

    It 'ranks on the same rows, and says when a command would use more' {
        $call = @{ Path = "$Data/airquality.csv"; Formula = 'Ozone ~ Wind | Wind + Solar.R' }
        $ranking = Compare-VarianceModel @call -VarianceFunction Exponential
        $ranking.ObservationCount | Select-Object -Unique | Should -Be 111
        $withSolar, $without = $ranking.Where({ $_.VarianceTerms -match 'Solar' }, 'Split')
        $without | ForEach-Object Note | Should -Match 'uses 5 more rows'
        $withSolar | Where-Object Note -Match 'more rows' | Should -BeNullOrEmpty
    }

    It 'shows the finding and a command that can be pasted, within 80 columns, also after a job' {
        Push-Location -LiteralPath $Data
        try {
            $ranking = Compare-VarianceModel Hwt Bwt -Path cats.csv -VarianceFunction Power -WarningAction Ignore
            $shown = Get-Shown $ranking
            $shown | Where-Object Length -GT 80 | Should -BeNullOrEmpty
            Get-Shown ($ranking | ForEach-Object { Copy-Serialized $_ }) | Should -Be $shown
            $pasted = $shown -match '^ +(Get-RegressionFit|-\w)' -join "`n"
            (& ([scriptblock]::Create($pasted))).VarianceFunction | Should -Be Power
        } finally {
            Pop-Location
        }
    }
}
