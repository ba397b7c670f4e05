BeforeAll {
    . "$PSScriptRoot/Support.ps1"
    $rows = Import-Csv -LiteralPath "$Inputs/plain.csv"
    $koenker = @{ Response = 'y'; Predictor = 'x'; Method = 'Koenker'; ErrorAction = 'Stop' }
}

Describe 'Objects' {
    It 'reads <Name>' -ForEach @(
        @{ Name = 'hashtables'; Convert = { @{ X = [int] $_.x; Y = [double] $_.y } } }
        @{ Name = 'ordered dictionaries'; Convert = { [ordered] @{ ' x ' = $_.x; y = [decimal] $_.y } } }
        @{ Name = 'typed objects'; Convert = { [Drawing.PointF]::new($_.x, $_.y) } }
        @{
            Name    = 'generic dictionaries'
            Convert = {
                $row = [Collections.Generic.Dictionary[string, double]]::new()
                $row.X = $_.x
                $row.Y = $_.y
                $row
            }
        }
        @{
            Name    = 'expando objects'
            Convert = {
                $row = [Dynamic.ExpandoObject]::new()
                $row.x = $_.x
                $row.y = $_.y
                , $row
            }
        }
        @{
            Name    = 'dates and time spans'
            Convert = {
                $day = ([datetime] '2026-03-01').AddDays($_.x)
                [pscustomobject] @{ x = $day; y = [timespan]::FromMinutes([double] $_.y) }
            }
        }
        @{
            Name    = 'deserialized objects'
            Convert = {
                $xml = [Management.Automation.PSSerializer]::Serialize([Drawing.PointF]::new($_.x, $_.y))
                [Management.Automation.PSSerializer]::Deserialize($xml)
            }
        }
        @{ Name = 'properties in changing order'; Convert = { $_ | Select-Object ($_.x % 2 ? 'x', 'y' : 'Y', 'x') } }
        @{
            Name    = 'script properties'
            Convert = {
                [pscustomobject] @{ x = $_.x; source = $_ } | Add-Member ScriptProperty y { $this.source.y } -PassThru
            }
        }
    ) {
        Assert-Close ($rows | ForEach-Object $Convert | Test-Heteroskedasticity @koenker).Statistic $Plain
    }

    It 'reads DataRows, a DataTable, and an array given to -InputObject' {
        $table = [Data.DataTable]::new()
        'x', 'y' | ForEach-Object { $null = $table.Columns.Add($_, [double]) }
        $rows | ForEach-Object { $null = $table.Rows.Add([double] $_.x, [double] $_.y) }
        $null = $table.Rows.Add(9, [DBNull]::Value)
        $results = @(
            $table | Test-Heteroskedasticity -Formula 'y ~ .' -Method Koenker
            Test-Heteroskedasticity -InputObject $table @koenker
            Test-Heteroskedasticity -InputObject $rows @koenker
        )
        $results | ForEach-Object { Assert-Close $_.Statistic $Plain }
        $results.DroppedCount | Should -Be 1, 1, 0
    }

    It 'copies each of many rows as it arrives, even from one reused object, on <_> threads' -ForEach 1, 2 {
        $one = [pscustomobject] @{ x = 0; y = 0 }
        $result = & {
            foreach ($row in $rows * 5000) {
                $one.x = [int] $row.x
                $one.y = $row.y
                $one
            }
        } | Test-Heteroskedasticity @koenker -ThrottleLimit $_ -WarningAction Ignore
        Assert-Close $result.Statistic (5000 * $Plain)
    }

    It 'drops and counts rows that lack a property, even the first' {
        $patchy = @(@{ x = 0 }; $rows; [pscustomobject] @{ y = 1 }; @{ x = 1; y = [double]::NaN })
        $result = $patchy | Test-Heteroskedasticity @koenker
        Assert-Close $result.Statistic $Plain
        $result.DroppedCount | Should -Be 3
    }

    It 'takes a property into the dot of a formula, though <_> rows before it lack it' -ForEach 1, 40000 {
        $early = @([pscustomobject] @{ y = 1 }) * $_
        $result = $early + $rows | Test-Heteroskedasticity -Formula 'y ~ .' -Method Koenker -WarningAction Ignore
        Assert-Close $result.Statistic $Plain
        $result.DroppedCount | Should -Be $_
    }

    It 'keeps an enum a category, and a boolean a number, after serialization' {
        $typed = 1..21 | ForEach-Object {
            [pscustomobject] @{ y = $_ * $_ % 13; day = [DayOfWeek] ($_ % 3); flag = $_ % 2 -eq 0 }
        }
        $typed | Export-Clixml TestDrive:/typed.xml
        foreach ($source in $typed, (Import-Clixml TestDrive:/typed.xml)) {
            $fit = $source | Get-RegressionFit y day, flag
            $fit.Coefficients.Term | Should -Be 'Intercept', 'day=Sunday', 'day=Tuesday', 'flag'
        }
    }
}

Describe 'Rows that Import-Csv has misread' {
    It 'explains what it did to <File>' -ForEach @(
        @{ File = 'semicolons.csv'; Remedy = "-Delimiter ';'" }
        @{ File = 'sep-line.csv'; Remedy = 'sep= line.*-Path' }
        @{ File = 'title.csv'; Remedy = 'title line.*-Path' }
        @{ File = 'utf16-no-mark.csv'; Remedy = '-Encoding Unicode' }
        @{ File = 'windows-1252.csv'; Remedy = '-Encoding windows-1252'; Response = 'Größe' }
        @{ File = 'merged.xlsx'; Remedy = 'is a workbook.*-Path' }
        @{ File = 'legacy.xls'; Remedy = 'is a workbook.*-Path' }
    ) {
        $response = $_.Response ?? 'y'
        $outcome = Get-Outcome { Import-Csv -LiteralPath "$Inputs/$File" | Test-Heteroskedasticity $response x }
        $outcome.Ids | Should -Be MangledInput
        "$($outcome.Errors)" | Should -Match $Remedy
    }

    It 'explains what it did to the header <Header>' -ForEach @(
        @{ Header = '#,x,y'; Remedy = 'starts with #.*-Path' }
        @{ Header = "x`ty"; Remedy = '-Delimiter "`t"' }
        @{ Header = '"x" "y"'; Remedy = 'spaces.*-Path' }
    ) {
        $outcome = Get-Outcome { $Header, '1,2,3.5', '2,4,1.5' | ConvertFrom-Csv | Test-Heteroskedasticity y x }
        "$($outcome.Errors)" | Should -Match $Remedy
    }

    It 'explains a formatted table' {
        $outcome = Get-Outcome { $rows | Format-Table | Test-Heteroskedasticity y x }
        "$($outcome.Errors)" | Should -Match 'Format-Table'
    }

    It 'gives <Count> warnings that <First> may be row names' -ForEach @(
        @{ First = 'speed'; Count = 1 }
        @{ First = 'Day'; Count = 0 }
        @{ First = 'x'; Count = 0 }
    ) {
        $lines = @("$First,dist") + (1..20 | ForEach-Object { "`"$_`",$($_ * $_ % 17),$($_ % 7)" })
        $outcome = Get-Outcome { $lines | ConvertFrom-Csv | Test-Heteroskedasticity dist $First -Method Koenker }
        @($outcome.Warnings -match 'row names.*shifted.*-Path') | Should -HaveCount $Count
    }
}
