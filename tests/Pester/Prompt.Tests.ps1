BeforeDiscovery {
    $commands = (Get-Command -Module HetTest -CommandType Cmdlet).Name
    $root = "$PSScriptRoot/../.."
    $pages = @(
        Get-Item -LiteralPath "$root/README.md"
        Get-ChildItem -LiteralPath "$root/docs", "$root/docs/input" -Filter *.md
    )
    $examples = @(
        foreach ($command in $commands) {
            foreach ($example in (Get-Help $command).examples.example) {
                @{ Name = "$command $($example.title)"; Code = $example.code }
            }
        }

        $promptLines = (Get-Content -LiteralPath "$root/en-US/about_HetTest.help.txt") -match 'PS> '
        @{ Name = 'about_HetTest'; Code = $promptLines -replace 'PS> ' -join "`n" }

        foreach ($page in $pages) {
            $number = 0
            foreach ($block in [regex]::Matches([IO.File]::ReadAllText($page), '(?s)```powershell\r?\n(.+?)```')) {
                $number++
                @{ Name = "block $number of $($page.Name)"; Code = $block.Groups[1].Value }
            }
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
        $described = $help.parameters.parameter | Where-Object { "$($_.description.Text)".Length -gt 15 }
        $known = @($described.name) + [Management.Automation.Cmdlet]::CommonParameters
        (Get-Command $_).Parameters.Keys | Where-Object { $_ -notin $known } | Should -BeNullOrEmpty
        $help.examples.example | Should -Not -BeNullOrEmpty
    }

    It 'of <_> points only to pages that exist' -ForEach $commands {
        $text = Get-Help $_ -Full | Out-String -Width 10000
        $pages = [regex]::Matches($text, '(?<=\()[\w./-]+\.md').Value
        $pages | Where-Object { $_ -and -not (Test-Path -LiteralPath "$Root/$_") } | Should -BeNullOrEmpty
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
        $result = Test-Heteroskedasticity -Path examples/assay.csv -Response Signal -Predictor Dose
        ($result | Out-String -Width 80).Trim() -split '\r?\n' | Should -Be ($shown.Trim() -split '\r?\n')
    }

    It 'prints one line per group' {
        $model = @{ Path = 'examples/sales.xlsx'; Formula = 'log(Sales) ~ Price + Season | Price' }
        $printed = Test-Heteroskedasticity @model -GroupBy Store | Out-String
        $printed | Should -Match 'North .* NoEvidence\s+South .* Heteroskedastic'
    }

    It 'prints a fit as a table' {
        $printed = Get-RegressionFit Acme Market -Path examples/acme.csv -Estimator MaximumLikelihood | Out-String
        $printed | Should -Match '(?s)Intercept +-0.0049199 .*Market +1.2528 .*Variance model.*Market +8.0922 '
    }
}

Describe 'Tab completion' {
    BeforeAll { Push-Location $Inputs }
    AfterAll { Pop-Location }

    It 'completes <Line>' -ForEach @(
        @{ Line = 'Test-Heteroskedasticity -Method Koenker, g'; Expected = 'Glejser', 'GoldfeldQuandt' }
        @{ Line = 'Measure-RejectionRate -Method a'; Expected = 'Arch', 'Auto', 'All' }
        @{ Line = 'Test-Heteroskedasticity -Path title.csv -Response '; Expected = 'x', 'y' }
        @{ Line = 'Test-Heteroskedasticity -Path semicolons.csv y '; Expected = 'x', 'y' }
        @{ Line = 'Get-RegressionFit -LiteralPath hash-header.csv -GroupBy '; Expected = "'#'", 'x', 'y' }
        @{ Line = 'Get-BartlettFactor -Path awkward.xlsx -WorksheetName d'; Expected = "'Data 2026'" }
        @{ Line = 'Get-RegressionFit -Path awkward.xlsx -WorksheetName Other -Predictor '; Expected = 'a', 'b', 'x' }
        @{ Line = 'Get-BartlettFactor -Path awkward.xlsx -Predictor c'; Expected = 'clock' }
        @{ Line = 'Test-RegressionHypothesis -Path plain.csv -Term '; Expected = 'x', 'y' }
        @{ Line = 'Get-RegressionFit -Estimator R'; Expected = 'Reml' }
        @{ Line = 'Test-Heteroskedasticity y x | Where-Object Is'; Expected = 'IsHeteroskedastic' }
    ) {
        (TabExpansion2 $Line $Line.Length).CompletionMatches.CompletionText | Should -Be $Expected
    }
}

Describe 'Long work' {
    BeforeAll {
        function Wait-Until([scriptblock] $Condition) {
            # Whether the condition comes true. The minute is there only so that a failure ends.
            $clock = [Diagnostics.Stopwatch]::StartNew()
            while ($clock.Elapsed.TotalMinutes -lt 1) {
                if (& $Condition) { return $true }
                Start-Sleep -Milliseconds 50
            }
            $false
        }

        function Test-Idle {
            $before = [Diagnostics.Process]::GetCurrentProcess().TotalProcessorTime
            [Threading.Thread]::Sleep(500)
            $used = [Diagnostics.Process]::GetCurrentProcess().TotalProcessorTime - $before
            $used.TotalMilliseconds -lt 15
        }
    }

    It 'shows progress, and stops when asked' {
        # Left alone, this would run for hours.
        $shell = [powershell]::Create().AddScript("
            Import-Module '$Manifest'
            `$rows = 1..1000 | ForEach-Object { @{ x = `$_; y = [Math]::Sin(`$_ * `$_) } }
            `$rows | Test-Heteroskedasticity y x -Method QuasiLikelihoodRatio -Replicates 1e7 -ThrottleLimit 2")
        $null = $shell.BeginInvoke()
        $isSimulating = { $shell.Streams.Progress.ReadAll().StatusDescription -like 'Simulating*' }
        Wait-Until $isSimulating | Should -BeTrue -Because 'progress should be shown'

        $stopping = $shell.BeginStop($null, $null)
        Wait-Until { $stopping.IsCompleted } | Should -BeTrue -Because 'the prompt should come back'
        Wait-Until { Test-Idle } | Should -BeTrue -Because 'no thread should go on simulating'
        $shell.InvocationStateInfo.State | Should -Be Stopped
        $shell.Streams.Error | Should -BeNullOrEmpty
        $shell.Dispose()
    }
}
