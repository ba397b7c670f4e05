BeforeAll {
    . "$PSScriptRoot/Support.ps1"
    $koenker = @{ Response = 'y'; Predictor = 'x'; Method = 'Koenker' }
    $quietly = @{ WarningAction = 'Ignore' }
    $rows = Import-Csv "$Inputs/plain.csv"

    function Invoke-InZone([string] $Zone, [scriptblock] $Action) {
        $before = $env:TZ
        try {
            $env:TZ = $Zone
            [TimeZoneInfo]::ClearCachedData()
            & $Action
        }
        finally {
            $env:TZ = $before
            [TimeZoneInfo]::ClearCachedData()
        }
    }

    function Get-GroupName([datetime[]] $Times) {
        $grouped = foreach ($time in $Times) { $rows | Select-Object x, y, @{ Name = 'g'; Expression = { $time } } }
        ($grouped | Test-Heteroskedasticity @koenker @quietly -GroupBy g).Group
    }
}

# Windows does not take its time zone from the environment.
Describe 'Local times' -Skip:($env:OS -eq 'Windows_NT') {
    BeforeAll {
        # Berlin's clocks go back an hour after this.
        $autumn = [datetime]::new(2026, 10, 25, 0, 0, 0, [DateTimeKind]::Utc)
    }

    It 'are instants, in <_>' -ForEach 'Europe/Berlin', 'America/New_York' {
        $hours = @{ Name = 'x'; Expression = { $autumn.AddHours($_.x - 4).ToLocalTime() } }
        $result = Invoke-InZone $_ { $rows | Select-Object y, $hours | Test-Heteroskedasticity @koenker @quietly }
        Assert-Close $result.Statistic $Plain
    }

    It 'make two groups of the hour that comes twice, and keep midnight among them' {
        $names = Invoke-InZone Europe/Berlin {
            Get-GroupName (-2, 0, 1 | ForEach-Object { $autumn.AddHours($_).ToLocalTime() })
        }
        $names | Should -Be '2026-10-24 22:00:00', '2026-10-25', '2026-10-25 01:00:00'
    }

    It 'name groups by their days if all are midnights' {
        $days = 25, 26 | ForEach-Object { [datetime]::new(2026, 10, $_, 0, 0, 0, [DateTimeKind]::Local) }
        Invoke-InZone Europe/Berlin { Get-GroupName $days } | Should -Be '2026-10-25', '2026-10-26'
    }
}

Describe 'Cells' {
    It 'reads what Export-Csv wrote in <_>, and asks for the culture' -ForEach 'th-TH', 'fa-IR', 'ar-SA' {
        $dates = @{ Name = 'x'; Expression = { [datetime]::new(2026, 3, 17, 15, 0, 0).AddDays($_.x) } }
        $numbers = @{ Name = 'y'; Expression = { - [double] $_.y } }
        $typed = $rows | Select-Object $dates, $numbers
        $path = Join-Path $TestDrive "$_.csv"

        # The first use of -Encoding fixes what 'ansi' means to PowerShell, so it must come in the usual culture.
        $typed | Export-Csv $path -Encoding utf8 -NoTypeInformation
        $before = [cultureinfo]::CurrentCulture
        try {
            [cultureinfo]::CurrentCulture = $_
            $typed | Export-Csv $path -Encoding utf8 -NoTypeInformation
        }
        finally {
            [cultureinfo]::CurrentCulture = $before
        }

        $expected = ($typed | Get-RegressionFit y x).Coefficients[0].Estimate
        Assert-Close (Get-RegressionFit y x -Path $path -Culture $_).Coefficients[0].Estimate $expected
        (Get-Outcome { Get-RegressionFit y x -Path $path }).Ids | Should -Be AmbiguousFormat
    }

    It 'drops the rows that -MissingValue marks' {
        $marked = $rows + @{ x = 3; y = '-999.0' } + @{ x = 'n.d.'; y = 1 } + @{ x = '.'; y = 1 }
        $result = $marked | Test-Heteroskedasticity @koenker @quietly -MissingValue -999, 'n.d.'
        Assert-Close $result.Statistic $Plain
        $result.DroppedCount | Should -Be 3
    }

    It 'keeps NA as a group, with a note that names the remedy' {
        $regions = foreach ($region in 'EU', 'NA') {
            $rows | Select-Object x, y, @{ Name = 'g'; Expression = { $region } }
        }
        $outcome = Get-Outcome { $regions | Test-Heteroskedasticity @koenker -GroupBy g }
        $outcome.Results.Group | Should -Be EU, NA
        $outcome.Warnings + $outcome.Results.Note -match '-MissingValue NA' | Should -HaveCount 3
    }

    It 'leaves out a total, and makes no group of it' {
        $sum = ($rows | Measure-Object y -Sum).Sum
        $totalled = @($rows | Select-Object x, y, @{ Name = 'g'; Expression = { 'East' } })
        $totalled += [pscustomobject] @{ x = 36; y = $sum; g = 'Total' }
        foreach ($grouping in @{}, @{ GroupBy = 'g' }) {
            $outcome = Get-Outcome { $totalled | Test-Heteroskedasticity @koenker @grouping }
            $outcome.Results | Should -HaveCount 1
            Assert-Close $outcome.Results[0].Statistic $Plain
            $outcome.Results[0].Note | Should -Match "Row 9 \('Total'\) was left out"
            $outcome.Warnings -match 'left out|Dropped' | Should -HaveCount 1
        }
    }
}
