BeforeDiscovery {
    $cases = 'cases', 'peer-cases' | ForEach-Object { Get-Content "$PSScriptRoot/../reference/$_.json" -Raw | ConvertFrom-Json -AsHashtable }
    $runs = @($cases | ForEach-Object { @{ Case = $_; Culture = 'en-US' } }) + @($cases | Where-Object area -EQ input | ForEach-Object { @{ Case = $_; Culture = 'de-DE' } })
}

Describe 'Reference cases' {
    BeforeAll {
        . "$PSScriptRoot/Support.ps1"
        $original = [cultureinfo]::CurrentCulture
    }
    AfterEach { [cultureinfo]::CurrentCulture = $original }

    It '<Case.name> under <Culture>' -ForEach $runs {
        [cultureinfo]::CurrentCulture = $Culture
        $file, $parameters = "$Root/tests/reference/$($Case.data)", $Case.parameters
        $outcome = Get-Outcome { if ($Case.route -eq 'path') { & $Case.cmdlet -Path $file @parameters } else { Import-Csv $file | & $Case.cmdlet @parameters } }
        if ($Case.error) {
            $outcome.Results | Should -BeNullOrEmpty
            "$($outcome.Errors)" -replace "'[^']*\.csv'" | Should -Match $Case.error
            return
        }
        $outcome.Errors | Should -BeNullOrEmpty
        foreach ($property in $Case.expect.Keys) {
            $expected, $actual = @($Case.expect[$property]), $outcome.Results
            foreach ($step in $property.Split('.')) { $actual = @($actual | ForEach-Object { $_.$step }) }
            $actual.Count | Should -Be $expected.Count -Because $property
            $wrong = 0..($expected.Count - 1) | Where-Object { -not ([Math]::Abs($actual[$_] - $expected[$_]) -le 1e-5 * [Math]::Abs([double] $expected[$_])) }
            $wrong | ForEach-Object { "$property[$_] is $($actual[$_]), not $($expected[$_])" } | Should -BeNullOrEmpty
        }
    }
}
