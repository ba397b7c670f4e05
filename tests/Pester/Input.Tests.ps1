BeforeAll {
    . "$PSScriptRoot/Support.ps1"
    $rows = Import-Csv "$Inputs/plain.csv"
    $koenker = @{ Response = 'y'; Predictor = 'x'; Method = 'Koenker'; ErrorAction = 'Stop' }
}

Describe 'Objects' {
    It 'reads <Name>' -ForEach @(
        @{ Name = 'hashtables'; Convert = { @{ X = [int] $_.x; Y = [double] $_.y } } }
        @{ Name = 'ordered dictionaries'; Convert = { [ordered] @{ ' x ' = $_.x; y = [decimal] $_.y } } }
        @{ Name = 'generic dictionaries'; Convert = { $d = [Collections.Generic.Dictionary[string, double]]::new(); $d.X = $_.x; $d.Y = $_.y; $d } }
        @{ Name = 'expando objects'; Convert = { $e = [Dynamic.ExpandoObject]::new(); $e.x = $_.x; $e.y = $_.y; , $e } }
        @{ Name = 'typed objects'; Convert = { [Drawing.PointF]::new($_.x, $_.y) } }
        @{ Name = 'dates and time spans'; Convert = { [pscustomobject] @{ x = ([datetime] '2026-03-01').AddDays($_.x); y = [timespan]::FromMinutes([double] $_.y) } } }
        @{ Name = 'deserialized objects'; Convert = { [Management.Automation.PSSerializer]::Deserialize([Management.Automation.PSSerializer]::Serialize([Drawing.PointF]::new($_.x, $_.y))) } }
    ) {
        Assert-Close ($rows | ForEach-Object $Convert | Test-Heteroskedasticity @koenker).Statistic $Plain
    }

    It 'reads DataRows, a DataTable, and an array given to -InputObject' {
        $table = [Data.DataTable]::new()
        'x', 'y' | ForEach-Object { $null = $table.Columns.Add($_, [double]) }
        $rows | ForEach-Object { $null = $table.Rows.Add([double] $_.x, [double] $_.y) }
        $null = $table.Rows.Add(9, [DBNull]::Value)
        $results = ($table | Test-Heteroskedasticity -Formula 'y ~ .' -Method Koenker), (Test-Heteroskedasticity -InputObject $table @koenker), (Test-Heteroskedasticity -InputObject $rows @koenker)
        $results | ForEach-Object { Assert-Close $_.Statistic $Plain }
        $results.DroppedCount | Should -Be 1, 1, 0
    }

    It 'copies each row as it arrives, even if the sender reuses one object' {
        $one = @{}
        Assert-Close ($rows | ForEach-Object { $one.x, $one.y = $_.x, $_.y; $one } | Test-Heteroskedasticity @koenker).Statistic $Plain
    }

    It 'drops and counts rows that lack a property, even the first' {
        $result = @(@{ x = 0 }; $rows; [pscustomobject] @{ y = 1 }; @{ x = 1; y = [double]::NaN }) | Test-Heteroskedasticity @koenker
        Assert-Close $result.Statistic $Plain
        $result.DroppedCount | Should -Be 3
    }

    It 'keeps an enum a category, and a boolean a number, after serialization' {
        $typed = 1..21 | ForEach-Object { [pscustomobject] @{ y = $_ * $_ % 13; day = [DayOfWeek] ($_ % 3); flag = $_ % 2 -eq 0 } }
        $typed | Export-Clixml TestDrive:/typed.xml
        foreach ($source in $typed, (Import-Clixml TestDrive:/typed.xml)) {
            ($source | Get-RegressionFit y day, flag).Coefficients.Term | Should -Be 'Intercept', 'day=Sunday', 'day=Tuesday', 'flag'
        }
    }

    It 'explains what Import-Csv did to <File>' -ForEach @(
        @{ File = 'semicolons'; Remedy = "-Delimiter ';'" }
        @{ File = 'sep-line'; Remedy = 'sep= line.*-Path' }
        @{ File = 'title'; Remedy = 'title line.*-Path' }
        @{ File = 'utf16-no-mark'; Remedy = '-Encoding Unicode' }
        @{ File = 'windows-1252'; Remedy = '-Encoding windows-1252'; Response = 'Größe' }
    ) {
        $outcome = Get-Outcome { Import-Csv "$Inputs/$File.csv" | Test-Heteroskedasticity ($_.Response ?? 'y') x }
        $outcome.Ids | Should -Be MangledInput
        "$($outcome.Errors)" | Should -Match $Remedy
    }

    It 'explains a workbook or a formatted table that arrives by the pipeline' {
        foreach ($file in 'merged.xlsx', 'legacy.xls') { "$((Get-Outcome { Import-Csv "$Inputs/$file" | Test-Heteroskedasticity y x }).Errors)" | Should -Match 'is a workbook.*-Path' }
        "$((Get-Outcome { $rows | Format-Table | Test-Heteroskedasticity y x }).Errors)" | Should -Match 'Format-Table'
    }

    It 'explains a header that Import-Csv skipped as a comment' {
        $outcome = Get-Outcome { '#,x,y', '1,2,3.5', '2,4,1.5' | ConvertFrom-Csv | Test-Heteroskedasticity y x }
        "$($outcome.Errors)" | Should -Match 'starts with #.*-Path'
    }
}

Describe 'Files' {
    It 'resolves PowerShell paths: drives, relative names, wildcards and brackets' {
        Copy-Item "$Inputs/plain.csv" 'TestDrive:/a.csv'
        [IO.File]::Copy("$Inputs/plain.csv", "$TestDrive/b[1].txt")
        Push-Location TestDrive:/
        try {
            foreach ($source in @{ Path = 'TestDrive:/a.csv' }, @{ Path = 'a.csv' }, @{ Path = '*.csv' }, @{ LiteralPath = 'b[1].txt' }, @{ Path = 'b[1].txt' }) {
                Assert-Close (Test-Heteroskedasticity @source @koenker).Statistic $Plain
            }
        }
        finally { Pop-Location }
    }

    It 'reads a file that another program has open for writing' {
        Copy-Item "$Inputs/plain.csv" "$TestDrive/open.csv"
        $held = [IO.File]::Open("$TestDrive/open.csv", 'Open', 'ReadWrite', 'Read')
        try { Assert-Close (Test-Heteroskedasticity -Path "$TestDrive/open.csv" @koenker).Statistic $Plain } finally { $held.Dispose() }
    }

    It 'takes -Delimiter, -Encoding and -Culture' {
        $lines = @('x:Цена') + ($rows | ForEach-Object { "$($_.x):$(([double] $_.y).ToString('F3', [cultureinfo] 'de-DE'))" })
        [IO.File]::WriteAllLines("$TestDrive/odd.txt", $lines, [Text.Encoding]::GetEncoding(1251))
        $call = @{ Path = "$TestDrive/odd.txt"; Response = 'цена'; Predictor = 'x'; Delimiter = ':'; Encoding = 'windows-1251' }
        (Get-Outcome { Get-RegressionFit @call }).Ids | Should -Be AmbiguousFormat
        Assert-Close (Get-RegressionFit @call -Culture ru-RU).Coefficients[1].Estimate (Get-RegressionFit y x -InputObject $rows).Coefficients[1].Estimate
    }

    It 'finds the sheet and header of a workbook, and reads its <Formula>' -ForEach @(
        @{ Formula = 'y ~ x' }, @{ Formula = 'y ~ day' }, @{ Formula = 'y ~ clock' }, @{ Formula = 'text ~ x' }
    ) {
        $result = Test-Heteroskedasticity -Path "$Inputs/awkward.xlsx" -Formula $Formula -Method Koenker
        Assert-Close $result.Statistic $Plain
        $result.DroppedCount | Should -Be 1
    }

    It 'reads .xls, and says so when several sheets would do' {
        $outcome = Get-Outcome { Test-Heteroskedasticity -Path "$Inputs/legacy.xls" @koenker }
        Assert-Close $outcome.Results[0].Statistic $Plain
        "$($outcome.Warnings)" | Should -Match "'Data', 'Copy'.*-WorksheetName"
        Assert-Close (Test-Heteroskedasticity y day -Path "$Inputs/legacy.xls" -WorksheetName data -Method Koenker).Statistic $Plain
    }

    It 'repeats a merged cell in the rows that it covers, and no further' {
        $fit = Get-RegressionFit y g -Path "$Inputs/merged.xlsx" -Covariance Classical
        $fit.Observations.Row | Should -Be (1..7)
        Assert-Close $fit.Coefficients[0].Estimate ($rows[0..2] | Measure-Object y -Average).Average
    }

    It 'tells under -Verbose what it detected and dropped' {
        "$((Get-Outcome { Test-Heteroskedasticity -Path "$Inputs/sep-line.csv" @koenker -Verbose }).Verbose)" | Should -Match "utf-8 with delimiter ';'; the header is line 2.*'y': numbers with a decimal comma"
        "$((Get-Outcome { Test-Heteroskedasticity -Path "$Inputs/missing-cells.csv" @koenker -Verbose }).Verbose)" | Should -Match "'y' is missing in 3 rows.*12 rows, and dropped 4"
    }
}

Describe 'Doubtful input' {
    It 'warns of a line of totals, in the result and at the top of the report too' {
        $totalled = $rows + [pscustomobject] @{ x = 4; y = ($rows | Measure-Object y -Sum).Sum }
        $outcome = Get-Outcome { $totalled | Test-Heteroskedasticity @koenker; $totalled | Get-RegressionFit y x }
        $outcome.Warnings + $outcome.Results.Note -match 'Row 9 looks like a line of totals' | Should -HaveCount 4
        $totalled | Export-HeteroskedasticityReport @koenker -OutputPath TestDrive:/totals.html -WarningAction Ignore
        Get-Content TestDrive:/totals.html -Raw | Should -Match '(?s)line of totals.*What to do next'
    }

    It 'warns of <Expected>' -ForEach @(
        @{ Expected = '-OrderBy is the response'; Call = { Test-Heteroskedasticity y x -Method Arch -OrderBy Y -InputObject $rows } }
        @{ Expected = '-Weight is the response'; Call = { Get-RegressionFit -Formula 'log(y) ~ x' -Weight y -InputObject $rows } }
        @{ Expected = '-Alpha 0.95'; Call = { Test-Heteroskedasticity @koenker -Alpha 0.95 -InputObject $rows } }
        @{ Expected = '-ConfidenceLevel 0.05'; Call = { Get-RegressionFit y x -ConfidenceLevel 0.05 -InputObject $rows } }
    ) {
        "$((Get-Outcome $Call).Warnings)" | Should -BeLike "$Expected *"
    }

    It 'refuses a decimal comma that PowerShell would drop' {
        { $rows | Measure-RejectionRate -Predictor x -Delta '0,5' } | Should -Throw '*decimals with a point*'
        ($rows | Measure-RejectionRate -Predictor x -Delta '0.5' -Method Koenker).Rate | Should -Be ($rows | Measure-RejectionRate -Predictor x -Delta 0.5 -Method Koenker).Rate
    }

    It 'gives the remedy that suits a response cell of <Cell>' -ForEach @(
        @{ Cell = 'y'; Remedy = '*header is repeated*' }, @{ Cell = '-'; Remedy = '*Write 0 where*' }, @{ Cell = 'five'; Remedy = '*drop the row.' }
    ) {
        "$((Get-Outcome { $rows + @{ x = 1; y = $Cell } | Test-Heteroskedasticity y x }).Errors)" | Should -BeLike $Remedy
    }
}

Describe 'Groups' {
    It 'gives each group the result of its rows alone, in order of first appearance' {
        $cars = Import-Csv "$Data/mtcars.csv"
        $call = @{ Formula = 'mpg ~ wt'; PValueMethod = 'MonteCarlo'; Replicates = 99; WarningAction = 'Ignore' }
        $results = $cars | Test-Heteroskedasticity @call -GroupBy cyl
        $results.Group | Should -Be '6', '4', '8'
        foreach ($result in $results) {
            $alone = $cars | Where-Object cyl -EQ $result.Group | Test-Heteroskedasticity @call
            $result.Statistic, $result.PValue | Should -Be $alone.Statistic, $alone.PValue
        }
    }

    It 'names a group that fails, and goes on; a level may be absent from a group' {
        $outcome = Get-Outcome { Test-Heteroskedasticity mpg wt, am -Categorical am -GroupBy gear, vs -Path "$Data/mtcars.csv" -Method Koenker }
        $outcome.Results.Group | Should -Be '4, 1', '3, 0', '5, 0'
        $outcome.Results.DegreesOfFreedom | Should -Be 2, 1, 1
        $outcome.Errors.TargetObject | Should -Be '4, 0', '3, 1', '5, 1'
        "$($outcome.Errors[0])" | Should -Match "^Group '4, 0': Too few rows"
    }

    It 'takes NA as a group, and warns of rows with none' {
        $outcome = Get-Outcome { 'NA', 'EU', '' | ForEach-Object { $rows | Select-Object *, @{ n = 'g'; e = [scriptblock]::Create("'$_'") } } | Test-Heteroskedasticity @koenker -GroupBy g }
        $outcome.Results.Group | Should -Be 'NA', 'EU'
        "$($outcome.Warnings)" | Should -Match "Dropped 8 rows with an empty cell in 'g'"
    }
}
