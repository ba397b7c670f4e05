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
        $pattern = '(?s)```powershell\r?\n([^`]+)```\s+```text(.+?)```'
        $examples = [regex]::Matches((Get-Content "$Root/README.md" -Raw), $pattern)
        $examples | Should -HaveCount 2
        foreach ($example in $examples) {
            $printed = & ([scriptblock]::Create($example.Groups[1].Value)) | Out-String -Width 80
            $printed.Trim() -split '\r?\n' | Should -Be ($example.Groups[2].Value.Trim() -split '\r?\n')
        }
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
