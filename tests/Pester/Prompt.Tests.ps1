BeforeDiscovery {
    $commands = (Get-Command -Module HetTest -CommandType Cmdlet).Name
    $examples = @(
        foreach ($command in $commands) { (Get-Help $command).examples.example | ForEach-Object { @{ Name = "$command $($_.title)"; Code = $_.code } } }
        @{ Name = 'about_HetTest'; Code = (Get-Content "$PSScriptRoot/../../en-US/about_HetTest.help.txt") -match 'PS> ' -replace 'PS> ' -join "`n" }
        foreach ($page in Get-Item "$PSScriptRoot/../../README.md", "$PSScriptRoot/../../docs/*.md", "$PSScriptRoot/../../docs/input/*.md" -ErrorAction Ignore) {
            [regex]::Matches((Get-Content $page -Raw), '(?s)```powershell\r?\n(.+?)```') | ForEach-Object { @{ Name = "$($page.Name) at $($_.Index)"; Code = $_.Groups[1].Value } }
        }
    )
}

BeforeAll { . "$PSScriptRoot/Support.ps1" }

Describe 'Help' {
    BeforeAll {
        Copy-Item "$Root/examples" $TestDrive -Recurse
        Push-Location $TestDrive
    }
    AfterAll { Pop-Location }

    It 'describes every parameter of <_>, and has examples' -ForEach $commands {
        $help = Get-Help $_ -Full
        $described = $help.parameters.parameter | Where-Object { "$($_.description.Text)".Length -gt 15 } | ForEach-Object name
        (Get-Command $_).Parameters.Keys | Where-Object { $_ -notin $described + [Management.Automation.Cmdlet]::CommonParameters } | Should -BeNullOrEmpty
        $help.examples.example | Should -Not -BeNullOrEmpty
    }

    It 'has an about topic' { "$(Get-Help about_HetTest)" | Should -Match 'FIRST STEPS' }

    It 'runs <Name>, and its output fits 80 columns' -ForEach $examples {
        $outcome = Get-Outcome ([scriptblock]::Create($Code))
        $outcome.Errors + $outcome.Warnings | Should -BeNullOrEmpty
        $outcome.Results | Should -Not -BeNullOrEmpty
        foreach ($result in $outcome.Results | Where-Object { $_.GetType().Namespace -eq 'HetTest' }) {
            ($result | Out-String -Width 200 -Stream).TrimEnd() | Where-Object Length -GT 80 | Should -BeNullOrEmpty
        }
    }

    It 'prints what the README shows' {
        $shown = [regex]::Match((Get-Content "$Root/README.md" -Raw), '(?s)```text(.+?)```').Groups[1].Value
        (Import-Csv examples/delivery.csv | Test-Heteroskedasticity Time Cases, Distance | Out-String -Width 80).Trim() | Should -Be $shown.Trim()
    }

    It 'prints one line per group, and a fit as a table' {
        Test-Heteroskedasticity -Path examples/sales.xlsx -Formula 'log(Sales) ~ Price + Season | Price' -GroupBy Store | Out-String |
            Should -Match 'North .* No evidence of change\s+South .* Variance not constant'
        Get-RegressionFit Acme Market -Path examples/acme.csv -Estimator MaximumLikelihood | Out-String | Should -Match '(?s)Intercept +-0.0049199 .*Market +1.2528 .*Variance model.*Market +8.0922 '
    }
}

Describe 'Tab completion' {
    BeforeAll { Push-Location $Inputs }
    AfterAll { Pop-Location }

    It 'completes <Line>' -ForEach @(
        @{ Line = 'Test-Heteroskedasticity -Method Koenker, g'; Expected = 'Glejser', 'GoldfeldQuandt' }
        @{ Line = 'Measure-RejectionRate -Method a'; Expected = 'Arch', 'All' }
        @{ Line = 'Test-Heteroskedasticity -Path title.csv -Response '; Expected = 'x', 'y' }
        @{ Line = 'Test-Heteroskedasticity -Path semicolons.csv y '; Expected = 'x', 'y' }
        @{ Line = 'Get-RegressionFit -LiteralPath hash-header.csv -GroupBy '; Expected = "'#'", 'x', 'y' }
        @{ Line = 'Get-BartlettFactor -Path awkward.xlsx -WorksheetName d'; Expected = "'Data 2026'" }
        @{ Line = 'Get-BartlettFactor -Path awkward.xlsx -WorksheetName Other -Predictor '; Expected = 'a', 'b', 'x' }
        @{ Line = 'Get-BartlettFactor -Path awkward.xlsx -Predictor c'; Expected = 'clock' }
        @{ Line = 'Get-RegressionFit -Estimator R'; Expected = 'Reml' }
        @{ Line = 'Test-Heteroskedasticity y x | Where-Object Is'; Expected = 'IsHeteroskedastic' }
    ) {
        (TabExpansion2 $Line $Line.Length).CompletionMatches.CompletionText | Should -Be $Expected
    }
}

Describe 'Long work' {
    It 'shows progress, and stops when asked' {
        # Left alone, this would run for many minutes.
        $shell = [powershell]::Create().AddScript("Import-Module '$Manifest'; Test-Heteroskedasticity Bwt Hwt -Path '$Data/cats.csv' -Method QuasiLikelihoodRatio -Replicates 1e7")
        $run = $shell.BeginInvoke()
        while (-not $run.IsCompleted -and -not ($shell.Streams.Progress.ReadAll().StatusDescription -like 'Simulating*')) { Start-Sleep -Milliseconds 50 }
        $shell.Stop()
        $shell.InvocationStateInfo.State | Should -Be Stopped
        $shell.Streams.Error | Should -BeNullOrEmpty
        $shell.Dispose()
    }
}
