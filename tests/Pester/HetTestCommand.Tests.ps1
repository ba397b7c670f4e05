BeforeAll {
    . "$PSScriptRoot/Support.ps1"
    $rows = Import-Csv -LiteralPath "$Inputs/plain.csv"
    $koenker = @{ Response = 'y'; Predictor = 'x'; Method = 'Koenker'; ErrorAction = 'Stop' }
}

Describe 'Paths' {
    BeforeAll {
        $null = [IO.Directory]::CreateDirectory("$TestDrive/work [2026]")
        foreach ($name in 'a.csv', 'b[1].txt', 'c`d.txt', 'work [2026]/e.csv') {
            [IO.File]::Copy("$Inputs/plain.csv", "$TestDrive/$name")
        }
        Push-Location TestDrive:/
    }

    AfterAll { Pop-Location }

    It 'resolves -Path <_>' -ForEach @(
        'TestDrive:/a.csv', 'a.csv', '*.csv', 'b[1].txt', 'b`[1`].txt', 'c`d.txt', 'c``d.txt'
        'work [2026]/e.csv', 'work `[2026`]/e.csv', 'work `[2026`]/*.csv'
    ) {
        Assert-Close (Test-Heteroskedasticity -Path $_ @koenker).Statistic $Plain
    }

    It 'takes -LiteralPath as it stands' {
        Assert-Close (Test-Heteroskedasticity -LiteralPath 'b[1].txt' @koenker).Statistic $Plain
        (Get-Outcome { Test-Heteroskedasticity y x -LiteralPath 'b`[1`].txt' }).Ids | Should -Be FileNotFound
    }
}

Describe 'Files' {
    It 'reads a file that another program has open for writing' {
        [IO.File]::Copy("$Inputs/plain.csv", "$TestDrive/open.csv")
        $held = [IO.File]::Open("$TestDrive/open.csv", 'Open', 'ReadWrite', 'Read')
        try { Assert-Close (Test-Heteroskedasticity -Path "$TestDrive/open.csv" @koenker).Statistic $Plain }
        finally { $held.Dispose() }
    }

    It 'takes -Delimiter, -Encoding and -Culture' {
        $body = $rows | ForEach-Object { $_.x + ':' + ([double] $_.y).ToString('F3', [cultureinfo] 'de-DE') }
        [IO.File]::WriteAllLines("$TestDrive/odd.txt", @('x:Цена') + $body, [Text.Encoding]::GetEncoding(1251))
        $source = @{ Path = "$TestDrive/odd.txt"; Delimiter = ':'; Encoding = 'windows-1251' }
        (Get-Outcome { Get-RegressionFit цена x @source }).Ids | Should -Be AmbiguousFormat
        $expected = (Get-RegressionFit y x -InputObject $rows).Coefficients[1].Estimate
        Assert-Close (Get-RegressionFit цена x @source -Culture ru-RU).Coefficients[1].Estimate $expected
    }

    It 'reads what Export-Csv writes with -Encoding <_>' -ForEach 'default', 'ansi', 'bigendianutf32' {
        $rows | Select-Object x, @{ Name = 'Größe'; Expression = 'y' } | Export-Csv TestDrive:/coded.csv -Encoding $_
        $result = Test-Heteroskedasticity Größe x -Method Koenker -Path TestDrive:/coded.csv -Encoding $_
        Assert-Close $result.Statistic $Plain
    }

    It 'reads what Format-Table printed' {
        $rows | Select-Object @{ Name = 'plant'; Expression = { 'New York' } }, x, y |
            Format-Table | Out-File TestDrive:/printed.txt
        Assert-Close (Test-Heteroskedasticity -Path TestDrive:/printed.txt @koenker).Statistic $Plain
    }

    It 'finds the sheet and header of a workbook, and reads its <_>' -ForEach @(
        'y ~ x', 'y ~ day', 'y ~ clock', 'text ~ x'
    ) {
        $result = Test-Heteroskedasticity -Path "$Inputs/awkward.xlsx" -Formula $_ -Method Koenker
        Assert-Close $result.Statistic $Plain
        $result.DroppedCount | Should -Be 1
    }

    It 'reads .xls, and says so when several sheets would do' {
        $outcome = Get-Outcome { Test-Heteroskedasticity -Path "$Inputs/legacy.xls" @koenker }
        Assert-Close $outcome.Results[0].Statistic $Plain
        "$($outcome.Warnings)" | Should -Match "'Data', 'Copy'.*-WorksheetName"
        $chosen = Test-Heteroskedasticity y day -Path "$Inputs/legacy.xls" -WorksheetName data -Method Koenker
        Assert-Close $chosen.Statistic $Plain
    }

    It 'repeats a merged cell in the rows that it covers, and no further' {
        $fit = Get-RegressionFit y g -Path "$Inputs/merged.xlsx" -Covariance Classical
        $fit.Observations.Row | Should -Be (1..7)
        Assert-Close $fit.Coefficients[0].Estimate ($rows[0..2] | Measure-Object y -Average).Average
    }

    It 'tells under -Verbose what it detected and dropped in <File>' -ForEach @(
        @{ File = 'sep-line'; Told = "utf-8 with delimiter ';'; the header is line 2.*'y': .* decimal comma" }
        @{ File = 'missing-cells'; Told = "'y' is missing in 3 rows.*12 rows, and dropped 4" }
    ) {
        $outcome = Get-Outcome { Test-Heteroskedasticity -Path "$Inputs/$File.csv" @koenker -Verbose }
        "$($outcome.Verbose)" | Should -Match $Told
    }
}

Describe 'Doubtful input' {
    It 'warns of a line of totals, in the result and at the top of the report too' {
        $totalled = $rows + [pscustomobject] @{ x = 4; y = ($rows | Measure-Object y -Sum).Sum }
        $outcome = Get-Outcome {
            $totalled | Test-Heteroskedasticity @koenker
            $totalled | Get-RegressionFit y x
        }
        $outcome.Warnings + $outcome.Results.Note -match 'Row 9 looks like a line of totals' | Should -HaveCount 4
        $totalled | Export-HeteroskedasticityReport @koenker -OutputPath TestDrive:/totals.html -WarningAction Ignore
        Get-Content TestDrive:/totals.html -Raw | Should -Match '(?s)line of totals.*What to do next'
    }

    It 'warns of <Expected>' -ForEach @(
        @{
            Expected = '-OrderBy is the response'
            Call     = { $rows | Test-Heteroskedasticity y x -Method Arch -OrderBy Y }
        }
        @{ Expected = '-Weight is the response'; Call = { $rows | Get-RegressionFit -Formula 'log(y) ~ x' -Weight y } }
        @{ Expected = '-Alpha 0.95'; Call = { $rows | Test-Heteroskedasticity @koenker -Alpha 0.95 } }
        @{ Expected = '-ConfidenceLevel 0.05'; Call = { $rows | Get-RegressionFit y x -ConfidenceLevel 0.05 } }
    ) {
        "$((Get-Outcome $Call).Warnings)" | Should -BeLike "$Expected *"
    }

    It 'refuses a decimal comma that PowerShell would drop' {
        $call = @{ InputObject = $rows; Predictor = 'x'; Method = 'Koenker' }
        { Measure-RejectionRate @call -Delta '0,5' } | Should -Throw '*decimals with a point*'
        (Measure-RejectionRate @call -Delta '0.5').Rate | Should -Be (Measure-RejectionRate @call -Delta 0.5).Rate
    }

    It 'gives the remedy that suits a response cell of <Cell>' -ForEach @(
        @{ Cell = 'y'; Remedy = '*header is repeated*' }
        @{ Cell = '-'; Remedy = '*Write 0 where*' }
        @{ Cell = 'five'; Remedy = '*drop the row.*' }
    ) {
        $outcome = Get-Outcome { $rows + @{ x = 1; y = $Cell } | Test-Heteroskedasticity y x }
        "$($outcome.Errors)" | Should -BeLike $Remedy
    }
}

Describe 'Groups' {
    It 'gives each group the result of its rows alone, in order of first appearance' {
        $cars = Import-Csv -LiteralPath "$Data/mtcars.csv"
        $call = @{ Formula = 'mpg ~ wt'; PValueMethod = 'MonteCarlo'; Replicates = 99; WarningAction = 'Ignore' }
        $results = $cars | Test-Heteroskedasticity @call -GroupBy cyl
        $results.Group | Should -Be '6', '4', '8'
        foreach ($result in $results) {
            $alone = $cars | Where-Object cyl -EQ $result.Group | Test-Heteroskedasticity @call
            $result.Statistic, $result.PValue | Should -Be $alone.Statistic, $alone.PValue
        }
    }

    It 'names a group that fails, and goes on; a level may be absent from a group' {
        $model = @{ Path = "$Data/mtcars.csv"; Formula = 'mpg ~ wt + am'; Categorical = 'am' }
        $outcome = Get-Outcome { Test-Heteroskedasticity @model -GroupBy gear, vs -Method Koenker }
        $outcome.Results.Group | Should -Be '4, 1', '3, 0', '5, 0'
        $outcome.Results.DegreesOfFreedom | Should -Be 2, 1, 1
        $outcome.Errors.TargetObject | Should -Be '4, 0', '3, 1', '5, 1'
        "$($outcome.Errors[0])" | Should -Match "^Group '4, 0': Too few rows"
    }

    It 'takes NA as a group, and warns of rows with none' {
        $grouped = foreach ($group in 'NA', 'EU', '') {
            $rows | ForEach-Object { @{ x = $_.x; y = $_.y; g = $group } }
        }
        $outcome = Get-Outcome { $grouped | Test-Heteroskedasticity @koenker -GroupBy g }
        $outcome.Results.Group | Should -Be 'NA', 'EU'
        "$($outcome.Warnings)" | Should -Match "Dropped 8 rows with an empty cell in 'g'"
    }
}
