# Piped rows are handed to another thread in batches, so these pipelines are longer than a batch.
BeforeAll {
    . "$PSScriptRoot/Support.ps1"
    $file = Join-Path $TestDrive long.csv
    $lines = foreach ($i in 1..1200) { "$i,$([int] (1000 * [Math]::Sin($i * $i)) + $i)" }
    Set-Content -LiteralPath $file (@('x,y') + $lines)
    $rows = Import-Csv -LiteralPath $file

    # This statistic changes if any row is lost, repeated or moved.
    $call = @{ Response = 'y'; Predictor = 'x'; Method = 'Arch'; WarningAction = 'Ignore' }
    $expected = Test-Heteroskedasticity @call -LiteralPath $file
}

Describe 'A long pipeline' {
    It 'gives the result of the file, from <Source>' -ForEach @(
        @{ Source = 'a cmdlet'; Run = { Import-Csv -LiteralPath $file | Test-Heteroskedasticity @call } }
        @{ Source = 'a variable'; Run = { $rows | Test-Heteroskedasticity @call } }
        @{ Source = 'a buffer'; Run = { Import-Csv -LiteralPath $file -OutBuffer 70 | Test-Heteroskedasticity @call } }
        @{
            Source = 'a script that also writes nothing, and a list'
            Run    = { & { $rows[0..1100]; $null; , $rows[1101..1199] } | Test-Heteroskedasticity @call }
        }
        @{ Source = 'a head'; Run = { $rows + $rows | Select-Object -First 1200 | Test-Heteroskedasticity @call } }
        @{
            Source = 'one hashtable that keeps changing'
            Run    = {
                $one = @{}
                $rows | ForEach-Object { $one.x, $one.y = $_.x, $_.y; $one } | Test-Heteroskedasticity @call
            }
        }
        @{
            Source = 'a proxy command'
            Run    = {
                $steps = { Test-Heteroskedasticity @call }.GetSteppablePipeline()
                $steps.Begin($true)
                foreach ($row in $rows) { $steps.Process($row) }
                $steps.End()
            }
        }
    ) {
        $result = & $Run
        $result.ObservationCount, $result.Statistic | Should -Be 1200, $expected.Statistic
    }

    It 'runs a script block given as -InputObject for every row' {
        $fit = 1..3000 | ForEach-Object { [pscustomobject] @{ x = $_; y = 3 * $_ + $_ % 7 } } |
            Get-RegressionFit y x -InputObject { [pscustomobject] @{ x = $_.x; y = - $_.y } } -WarningAction Ignore
        [Math]::Round($fit.Coefficients[1].Estimate, 4) | Should -Be -3
    }

    It 'leaves the variables of the command before as they were' {
        $null = Import-Csv -LiteralPath $file -OutVariable seen | Test-Heteroskedasticity @call
        $seen.Count | Should -Be 1200
    }

    It 'reports a fault as its own, with <After> rows after it' -ForEach @{ After = 0 }, @{ After = 50 } {
        $items = $rows + 'text' + @($rows | Select-Object -First $After)
        $outcome = Get-Outcome { $items | Write-Output | Test-Heteroskedasticity @call }
        $outcome.Ids | Should -Be InvalidInputObject
        $outcome.Errors[0].InvocationInfo.MyCommand.Name | Should -Be Test-Heteroskedasticity
        $outcome.Results | Should -BeNullOrEmpty
    }

    It 'stops the command before at a fault' {
        $sent = [Collections.Generic.List[object]]::new()
        $null = Get-Outcome { $rows + 'text' + $rows | ForEach-Object { $sent.Add($_); $_ } | Get-RegressionFit y x }
        $sent.Count | Should -Be 1201
    }

    It 'still predicts each row as it arrives' {
        $fit = Get-RegressionFit y x -LiteralPath $file -WarningAction Ignore
        $lags = $rows | Write-Output -PipelineVariable sent | Get-RegressionPrediction $fit -WarningAction Ignore |
            ForEach-Object { $sent.x - $_.Row }
        $lags | Should -Be (@(0) * 1200)
    }
}
