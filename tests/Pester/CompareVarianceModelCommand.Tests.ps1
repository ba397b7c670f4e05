BeforeAll {
    . "$PSScriptRoot/Support.ps1"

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

Describe 'Compare-VarianceModel' {
    It 'names a typo that may decide the ranking' {
        $rows = Import-Csv -LiteralPath "$Root/examples/assay.csv"
        ($rows | Compare-VarianceModel Signal Dose)[0].Note | Should -Not -Match outlier
        $rows[12].Signal = 10 * $rows[12].Signal
        $best = ($rows | Compare-VarianceModel Signal Dose 3> $null)[0]
        $best.Note | Should -BeLike 'Row 13 is an outlier*'
        $best.Verdict, $best.OutlierRows | Should -Be 'Heteroskedastic', '13'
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
