BeforeAll {
    . "$PSScriptRoot/Support.ps1"
    $examples = "$Root/examples"
    $power = @{ Estimator = 'Reml'; VarianceFunction = 'Power'; WarningAction = 'Ignore' }
    $line = Get-RegressionFit Signal Dose -LiteralPath "$examples/assay.csv" @power
    $servers = Get-RegressionFit Seconds Gigabytes -LiteralPath "$examples/backups.csv" -GroupBy Server @power
}

Describe 'Get-RegressionPrediction' {
    It 'gives the same results for a file and for its rows' {
        $path = "$examples/backups-today.csv"
        $byPath = Get-RegressionPrediction $servers -LiteralPath $path
        $piped = Import-Csv -LiteralPath $path | Get-RegressionPrediction $servers
        $piped | ConvertTo-Csv | Should -Be ($byPath | ConvertTo-Csv)
        $byPath.Group | Should -Be web1, web2, db1
        $byPath.IsOutside | Should -Be $true, $false, $false
    }

    It 'warns of the groups whose fit rests on a typo' {
        $rows = Import-Csv -LiteralPath "$examples/backups.csv"
        $typo = @($rows | Where-Object Server -EQ web2)[5]
        $typo.Seconds = 10 * $typo.Seconds
        $fits = $rows | Get-RegressionFit Seconds Gigabytes -GroupBy Server @power
        $outcome = Get-Outcome { Get-RegressionPrediction $fits -LiteralPath "$examples/backups-today.csv" }
        "$($outcome.Warnings)" | Should -BeLike "Group 'web2': The fit's data has outliers*"
        ($outcome.Results | Where-Object Note).Group | Should -Be web2
    }

    It 'suggests <Meant> for the unknown group <Server>' -ForEach @(
        @{ Server = 'web3'; Meant = 'nothing' }
        @{ Server = 'WEB2'; Meant = 'web2' }
        @{ Server = 'db-1'; Meant = 'db1' }
    ) {
        $outcome = Get-Outcome { @{ Server = $Server; Gigabytes = 50 } | Get-RegressionPrediction $servers }
        $outcome.Ids | Should -Be UnknownGroup
        $suggested = if ("$($outcome.Errors)" -match "Did you mean '(.+?)'") { $Matches[1] } else { 'nothing' }
        $suggested | Should -BeExactly $Meant
    }

    It 'writes each result before the next row arrives' {
        $order = [Collections.Generic.List[string]]::new()
        1, 2 | ForEach-Object { $order.Add("in $_"); @{ Dose = $_ } } |
            Get-RegressionPrediction $line | ForEach-Object { $order.Add("out $($_.Row)") }
        $order | Should -Be 'in 1', 'out 1', 'in 2', 'out 2'
    }

    It 'stops when no more results are wanted' {
        $first = Get-RegressionPrediction $line -LiteralPath "$examples/assay.csv" | Select-Object -First 2
        $first.Row | Should -Be 1, 2
    }

    It 'checks a response that the first row lacks' {
        $results = @{ Dose = 5 }, @{ Dose = 500; Signal = 0 } | Get-RegressionPrediction $line
        $results[0].Observed, $results[0].IsOutside | Should -Be $null, $null
        $results[1].Observed, $results[1].IsOutside | Should -Be 0, $true
        $results.IsExtrapolated | Should -Be $false, $true
    }

    It 'reports each bad row by its number, and goes on' {
        $rows = 'Server,Gigabytes', 'web9,50', ',50', 'web1,', 'web1,many', 'db1,50' | ConvertFrom-Csv
        $outcome = Get-Outcome { $rows | Get-RegressionPrediction $servers }
        $outcome.Ids | Should -Be UnknownGroup, MissingCell, MissingCell, NotANumber
        $outcome.Errors.TargetObject | Should -Be 1, 2, 3, 4
        $outcome.Results.Row | Should -Be 5
    }

    It "uses one group's fit for a row that names no group, and for no other group" {
        $rows = @{ Gigabytes = 50 }, @{ Gigabytes = 50; Server = 'db1' }
        $outcome = Get-Outcome { $rows | Get-RegressionPrediction $servers[0] }
        $outcome.Results.Group | Should -Be web1
        $outcome.Ids | Should -Be UnknownGroup

        $blank = Get-Outcome { @{ Gigabytes = 50; Server = '' } | Get-RegressionPrediction $servers[0] }
        $blank.Ids | Should -Be MissingCell
    }

    It 'does not take the only column of a row for a title line' {
        (Get-Outcome { @{ Dos = 5 } | Get-RegressionPrediction $line }).Ids | Should -Be UnknownColumn
        (Get-Outcome { @{ Server = 'db1' } | Get-RegressionPrediction $servers }).Ids | Should -Be UnknownColumn
    }

    It 'reads <Cell> as the data of the fit was read' -ForEach @(
        @{ Pattern = '{0},25'; Cell = '1,234'; Same = 1.234 }
        @{ Pattern = '{0},000.5'; Cell = '1,234'; Same = 1234 }
        @{ Pattern = '{0}/03/2026'; Cell = '03/04/2026'; Same = [datetime] '2026-04-03' }
        @{ Pattern = '03/{0}/2026'; Cell = '03/04/2026'; Same = [datetime] '2026-03-04' }
    ) {
        $fit = 10..20 | ForEach-Object { @{ x = $Pattern -f $_; y = $_ + $_ % 3 } } |
            Get-RegressionFit y x -WarningAction Ignore
        $results = @{ x = $Cell }, @{ x = $Same } | Get-RegressionPrediction $fit -WarningAction Ignore
        $results.Predicted | Should -Be $results[1].Predicted, $results[1].Predicted
    }

    It 'carries columns along, by name or by pattern' {
        $row = [pscustomobject] @{ 'Id [a]' = 7; Dose = 5; Lower = 'own'; Tag = 'x' }
        $named = $row | Get-RegressionPrediction $line -Property 'Id [a]', tag
        $named.'Id [a]', $named.Tag, $named.Dose | Should -Be 7, 'x', $null
        $all = $row | Get-RegressionPrediction $line -Property *
        $all.Dose, $all.Lower | Should -Be 5, $named.Lower
        $named | Out-String | Should -Match 'Tag=x'
    }

    It 'warns that least squares assumes a variance that its data lacks' {
        $fit = Get-RegressionFit Signal Dose -LiteralPath "$examples/assay.csv" -WarningAction Ignore
        $outcome = Get-Outcome { @{ Dose = 5 }, @{ Dose = 6 } | Get-RegressionPrediction $fit }
        $outcome.Warnings | Should -HaveCount 1
        "$($outcome.Warnings)" | Should -Match 'assume a constant variance.*Reml'
        $outcome.Results[1].Note | Should -Be "$($outcome.Warnings)"
    }

    It 'refuses <Name>' -ForEach @(
        @{ Name = 'no fit'; Call = { @{} }; Id = 'InvalidParameter'; Text = 'Add -Fit' }
        @{ Name = 'a file name'; Call = { @{ Fit = 'a b.json' } }; Id = 'InvalidFit'; Text = "Fit 'a b.json'" }
        @{ Name = 'two fits'; Call = { @{ Fit = $line, $line } }; Id = 'InvalidFit'; Text = 'several fits' }
        @{ Name = 'mixed fits'; Call = { @{ Fit = $line, $servers } }; Id = 'InvalidFit'; Text = 'same columns' }
        @{ Name = 'rows of another model'; Call = { @{ Fit = $servers } }; Id = 'UnknownColumn'; Text = 'Gigabytes' }
        @{
            Name = 'a serialized fit'; Id = 'InvalidFit'; Text = 'Export-RegressionFit'
            Call = {
                $line | Export-Clixml "$TestDrive/fit.xml"
                @{ Fit = Import-Clixml "$TestDrive/fit.xml" }
            }
        }
        @{
            Name = 'a column that would hide a result'; Id = 'InvalidParameter'; Text = 'hide'
            Call = { @{ Fit = $line; Property = 'lower' } }
        }
        @{
            Name = 'empirical limits from too few rows'; Id = 'TooFewRows'; Text = '39 rows'
            Call = { @{ Fit = $line; Interval = 'Empirical' } }
        }
        @{
            Name = 'rows without their weight'; Id = 'UnknownColumn'; Text = "'Bwt'. The fit is weighted"
            Call = { @{ Fit = Get-RegressionFit -Formula 'Hwt ~ 1' -Weight Bwt -LiteralPath "$Data/cats.csv" 3>$null } }
        }
    ) {
        $arguments = & $Call
        $outcome = Get-Outcome { @{ Dose = 5; Id = 1 } | Get-RegressionPrediction @arguments }
        $outcome.Ids | Should -Be $Id
        "$($outcome.Errors)" | Should -Match $Text
        $outcome.Results | Should -BeNullOrEmpty
    }

    It 'completes -SolveFor from the fit' {
        $global:completedFit = $line
        $typed = 'Get-RegressionPrediction -Fit $completedFit -SolveFor '
        try { (TabExpansion2 $typed $typed.Length).CompletionMatches.CompletionText | Should -Be Dose }
        finally { Remove-Variable completedFit -Scope Global }
    }
}

Describe 'The worked examples' {
    It 'find the dose in the unknowns' {
        $outcome = Get-Outcome { & "$examples/Invoke-Calibration.ps1" }
        $outcome.Errors | Should -BeNullOrEmpty
        $doses = $outcome.Results | Where-Object { $_ -is [HetTest.RegressionPrediction] }
        $doses.Sample | Should -Be S-101, S-102, S-103
        foreach ($dose in $doses) {
            # The standards were simulated from the line 3 + 42 Dose.
            ($dose.Observed - 3) / 42 | Should -BeGreaterThan $dose.Lower
            ($dose.Observed - 3) / 42 | Should -BeLessThan $dose.Upper
        }
    }

    It 'check the other servers when one has too short a history' {
        $history = "$TestDrive/short.csv"
        Import-Csv -LiteralPath "$examples/backups.csv" | Export-Csv -LiteralPath $history -NoTypeInformation
        @{ Server = 'new1'; Gigabytes = 5; Seconds = 60 } | ForEach-Object { [pscustomobject] $_ } |
            Export-Csv -LiteralPath $history -Append -Force
        $outcome = Get-Outcome { & "$examples/Invoke-NightlyCheck.ps1" -History $history -FitPath "$history.json" }
        $outcome.Errors.TargetObject | Should -Be new1
        $outcome.Results.Group | Should -Be web1
    }

    It 'flag the slow backup, and then use the saved fits' {
        $job = "$examples/Invoke-NightlyCheck.ps1"
        (& $job -FitPath "$TestDrive/backups.json").Group | Should -Be web1
        $LASTEXITCODE | Should -Be 2

        $today = "$TestDrive/today.csv"
        foreach ($night in @{ Row = 'db1,96,731'; Code = 0 }, @{ Row = 'db1,96,'; Code = 3 }) {
            Set-Content -LiteralPath $today 'Server,Gigabytes,Seconds', $night.Row
            & $job -Path $today -History missing.csv -FitPath "$TestDrive/backups.json" 3>$null | Should -BeNullOrEmpty
            $LASTEXITCODE | Should -Be $night.Code
        }
    }
}
