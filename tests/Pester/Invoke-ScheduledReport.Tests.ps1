BeforeAll { . "$PSScriptRoot/Support.ps1" }

Describe 'The example of a scheduled report' {
    It 'tells by its exit code what happened' {
        $script = "$Root/examples/Invoke-ScheduledReport.ps1"
        $mtcars = @{ Path = "$Data/mtcars.csv"; Formula = 'mpg ~ wt' }
        & $script -OutputFolder "$TestDrive/reports"
        $LASTEXITCODE | Should -Be 0
        (Import-Csv "$TestDrive/reports/*.csv" | Where-Object StandsOut -EQ True).Group | Should -Be South
        "$TestDrive/reports/*.html" | Should -Exist
        & $script -OutputFolder "$TestDrive/reports" @mtcars -GroupBy carb 2>$null 3>$null
        $LASTEXITCODE | Should -Be 2
        foreach ($grouping in @{}, @{ GroupBy = 'am,vs' }) {
            & $script -OutputFolder "$TestDrive/own[1]" @mtcars @grouping 3>$null
            $LASTEXITCODE | Should -Be 0
        }
        & $script -OutputFolder "$TestDrive/reports" -Formula 'Nothing ~ Price' 2>$null
        $LASTEXITCODE | Should -Be 1
    }

    It 'writes a CSV that agrees with its page, and is safe in Excel' {
        # In the group '=1+1' a level has one row, so Auto stands in there.
        $names = @{ '5' = '=1+1'; '6' = '-6'; '7' = '@July'; '8' = 'August'; '9' = 'September' }
        Import-Csv "$Data/airquality.csv" | ForEach-Object {
            $half = if ($_.Month -eq 5 -and $_.Day -eq 1) { 'lone' } elseif ($_.Day % 2) { 'odd' } else { 'even' }
            [pscustomobject] @{ Ozone = $_.Ozone; Wind = $_.Wind; Half = $half; Month = $names[$_.Month] }
        } | Export-Csv "$TestDrive/months.csv"
        $call = @{ Path = "$TestDrive/months.csv"; Formula = 'Ozone ~ Wind + Half'; GroupBy = 'Month' }
        & "$Root/examples/Invoke-ScheduledReport.ps1" @call -OutputFolder "$TestDrive/months" 3>$null
        $LASTEXITCODE | Should -Be 0

        $lines = Import-Csv "$TestDrive/months/*.csv"
        $lines.Group | Should -Be "'=1+1", '-6', "'@July", 'August', 'September'
        $lines[0].Method | Should -Be Auto
        $page = Get-Content "$TestDrive/months/*.html" -Raw
        foreach ($line in $lines) {
            $name = [regex]::Escape($line.Group.TrimStart("'"))
            $cells = [regex]::Match($page, "<td>$name</td>.*").Value -split '</?td>' -ne ''
            "$($cells[1] -ne 'None')" | Should -Be $line.StandsOut
            $cells[-3] | Should -Be $line.ObservationCount
        }
    }
}
