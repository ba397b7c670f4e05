BeforeDiscovery {
    $cases = foreach ($list in 'cases', 'peer-cases') {
        Get-Content -LiteralPath "$PSScriptRoot/../reference/$list.json" -Raw | ConvertFrom-Json -AsHashtable
    }
    $runs = foreach ($case in $cases) {
        @{ Case = $case; Culture = 'en-US' }
        if ($case.area -in 'input', 'files', 'reports') { @{ Case = $case; Culture = 'de-DE' } }
    }
}

BeforeAll {
    . "$PSScriptRoot/Support.ps1"
    $original = [cultureinfo]::CurrentCulture

    function Invoke-Case([hashtable] $Case, [string] $File) {
        $parameters = $Case.parameters
        if ($Case.command) { & ([scriptblock]::Create($Case.command)) }
        elseif ($Case.route -eq 'path') { & $Case.cmdlet -Path $File @parameters }
        else { Import-Csv -LiteralPath $File | & $Case.cmdlet @parameters }
    }

    function Select-Value([object[]] $Objects, [string] $PropertyPath) {
        foreach ($name in $PropertyPath.Split('.')) { $Objects = @($Objects | ForEach-Object { $_.$name }) }
        , $Objects
    }

    function Test-Value([object] $Actual, [object] $Expected, [double] $Tolerance) {
        if ($Expected -is [string]) { return "$Actual" -match $Expected }
        if ($Actual -isnot [ValueType]) { return $false }
        [Math]::Abs([double] $Actual - $Expected) -le $Tolerance * [Math]::Abs([double] $Expected)
    }
}

Describe 'Reference cases' {
    AfterEach { [cultureinfo]::CurrentCulture = $original }

    It '<Case.area>: <Case.name> under <Culture>' -ForEach $runs {
        [cultureinfo]::CurrentCulture = $Culture
        $file = Convert-Path -LiteralPath "$Root/tests/reference/$($Case.data)"
        $outcome = Get-Outcome { Invoke-Case $Case $file }
        if ($Case.error) {
            $outcome.Results | Should -BeNullOrEmpty

            # Files are named after their faults, so a name could match by itself.
            $message = "$($outcome.Errors)".Replace($file, '').Replace([IO.Path]::GetFileName($file), '')
            $message | Should -Match $Case.error
            return
        }

        $outcome.Errors | Should -BeNullOrEmpty
        $Case.expect.Count | Should -BeGreaterThan 0
        $differences = foreach ($property in $Case.expect.Keys) {
            $expected = @($Case.expect[$property])
            $actual = Select-Value $outcome.Results $property
            $actual.Count | Should -Be $expected.Count -Because $property
            for ($i = 0; $i -lt $expected.Count; $i++) {
                $isRight = Test-Value $actual[$i] $expected[$i] ($Case.tolerance ?? 1e-5)
                if (-not $isRight) { "$property[$i] is $($actual[$i]), not $($expected[$i])" }
            }
        }
        $differences | Should -BeNullOrEmpty
    }
}
