BeforeDiscovery {
    $names = @(
        'plain', 'a.b', 'a-b', 'Größe', '温度', 'two words', ' padded ', '', 'if', 'a,b', 'a;b', 'a|b', 'a=b', 'a:b'
        "Driver's age", "'", "''", '"', 'a"b', '#', '<#', '@a', '@(1)', '{a}', '(a)', '[int]', '*', '~', 'a>b', '&a'
        '1e3', '1kb', '0x10', '007', '1d', '.5', '1..3', '-1', '-x', '--', '--%', "`u{2013}x", '$true', '$null'
        '$(throw 1)', '''$(throw 1)''', '"$(throw 1)"', "'; throw 1; '", '`', 'a`', '`n', '${a}'
        "a`nb", "a`r`nb", "a`tb", "a`0b", "`e[2J", "`n`$(throw 1)", "`n``", "`n`"; throw 1; `"", "'@`n"
        "a`u{85}b", "a`u{A0}b", "a`u{2028}b", "a`u{202E}b", "`u{1F600}", ('long' * 500), ("long '" * 500)
        foreach ($quote in [char[]] (0x2018..0x201E)) { "a$quote; throw 1; $quote", "`t$quote; throw 1; $quote" }
    )
}

BeforeAll {
    . "$PSScriptRoot/Support.ps1"
    $codeOf = Get-InternalMethod HetTest.PowerShell.CommandText Code

    function Get-Value([object] $Value, [switch] $Last) { , $Value; if ($args) { throw "Left over: $args" } }

    function Read-Back([object] $Value) {
        # What a command receives when it is given the value's code.
        $code = $codeOf.Invoke($null, @(, $Value.psobject.BaseObject))
        if ($code -match '[\p{Cc}\u2028-\u202E]') { throw "This would act on a terminal: $code" }
        $script = [scriptblock]::Create("Get-Value -Value $code -Last")

        # Anything that is computed stands inside $(), and only a character's code may.
        $computed = $script.Ast.FindAll({ $args[0] -is [Management.Automation.Language.SubExpressionAst] }, $true)
        $commands = $script.Ast.FindAll({ $args[0] -is [Management.Automation.Language.CommandAst] }, $true)
        $runsMore = @($computed) -notmatch '^\$\(\[char\] \d+\)$' -or @($commands).Count -gt 1
        if ($runsMore) { throw "This would run something: $code" }
        & $script
    }

    function Test-Same([object] $Actual, [string] $Expected) { $Actual -is [string] -and $Expected.Equals($Actual) }
}

Describe 'Suggested code' {
    It 'reads back as an argument' -ForEach @{ Names = $names } {
        $changed = @($Names | Where-Object { -not (Test-Same (Read-Back $_) $_) })
        $changed.Count | Should -Be 0 -Because "$changed"
    }

    It 'reads back in a list' -ForEach @{ Names = $names } {
        $changed = @($Names | Where-Object {
                $list = Read-Back ([string[]] ($_, $_))
                -not ($list.Count -eq 2 -and (Test-Same $list[0] $_) -and (Test-Same $list[1] $_))
            })
        $changed.Count | Should -Be 0 -Because "$changed"
    }

    It 'reads back in a hashtable' -ForEach @{ Names = $names } {
        $changed = @($Names | Where-Object {
                $entries = @((Read-Back @{ $_ = $_ }).GetEnumerator())
                -not ($entries.Count -eq 1 -and (Test-Same $entries[0].Key $_) -and (Test-Same $entries[0].Value $_))
            })
        $changed.Count | Should -Be 0 -Because "$changed"
    }

    It 'reads back an empty list, and numbers' {
        (Read-Back ([string[]] @())).Count | Should -Be 0
        (Read-Back ([double[]] (-1.5, 1e-20, 0.1))) -join ' ' | Should -Be ((-1.5, 1e-20, 0.1) -join ' ')
    }

    It 'reads back as it is printed, within 80 columns' -ForEach @{ Names = $names } {
        function Read-Printed([object] $Value) {
            $command = "Get-Value -Value $($codeOf.Invoke($null, @(, $Value.psobject.BaseObject)))"
            $rank = @{ PSTypeName = 'HetTest.VarianceModelRank'; AicDifference = 0; Command = $command }
            $view = [pscustomobject] $rank | Out-String -Width 80
            $printed = [regex]::Match($view, '(?s)Get-Value.*?(?=\r?\n\r?\n)').Value
            & ([scriptblock]::Create($printed))
        }

        $long = @(
            $Names | Where-Object Length -In (1..30) | ForEach-Object { $_ * (1 + 80 / $_.Length) }
            ('word' * 17), ("a`u{2019}" * 60), ("a`u{1F600}" * 60), 'a -B'
        )
        $narrow = $long -notmatch '[\u2E80-\uFFFF]'
        foreach ($list in $long, $narrow) {
            Test-Same ((Read-Printed ([string[]] $list)) -join '/') ($list -join '/') | Should -BeTrue
        }
        $entry = @((Read-Printed @{ ('key ' * 30) = ('level ' * 30) }).GetEnumerator())[0]
        $entry.Key, $entry.Value | Should -Be ('key ' * 30), ('level ' * 30)
    }

    It 'is printed with every word whole' {
        $path = '/measurements/of_the_year/calibration' * 6
        $printed = [HetTest.PowerShell.View]::Command("Get-Value -Value '$path'")
        [regex]::Matches($printed, '\w+').Value | Should -Be ([regex]::Matches("Get-Value -Value $path", '\w+').Value)
        & ([scriptblock]::Create($printed)) | Should -Be $path
    }

    It 'runs as it is printed, when the path is longer than a line' {
        $folder = New-Item -ItemType Directory (Join-Path $TestDrive ('a long name ' * 9).Trim())
        $file = Copy-Item "$Root/examples/assay.csv" $folder -PassThru
        $printed = Test-Heteroskedasticity Signal Dose -Path $file.FullName | Out-String -Width 80
        $found = & ([scriptblock]::Create(($printed -split 'Next:')[1]))
        $found.Formula | Should -Be (Find-RegressionModel Signal Dose -Path $file.FullName).Formula
    }

    It 'repeats a whole call' {
        $column = "Driver's `u{2019}`$(throw 1)"
        $file = Join-Path $TestDrive "it's [1].csv"
        Import-Csv "$Inputs/plain.csv" | ForEach-Object { [pscustomobject] @{ $column = $_.x; '1e3' = $_.y } } |
            Export-Csv -LiteralPath $file
        $report = Join-Path $TestDrive report.html
        Export-HeteroskedasticityReport '1e3' $column -LiteralPath $file -Method Koenker -OutputPath $report 3>$null

        $shown = [regex]::Match((Get-Content $report -Raw), '<pre>.+?</pre>').Value -replace '<[^>]+>'
        Remove-Item $report
        (Get-Outcome ([scriptblock]::Create([Net.WebUtility]::HtmlDecode($shown)))).Errors | Should -BeNullOrEmpty
        $report | Should -Exist
    }
}
