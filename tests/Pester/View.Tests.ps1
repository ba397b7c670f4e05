BeforeAll { . "$PSScriptRoot/Support.ps1" }

Describe 'A printed result' {
    It 'shows a p-value that underflows as a bound: <_>' -ForEach @(
        '$rows | Test-Heteroskedasticity y g'
        '$rows | Test-Heteroskedasticity y g -GroupBy all'
        '$rows | Get-RegressionFit y g'
        '$rows | Test-RegressionHypothesis y g -Term g -Covariance HC3'
        '$rows | Test-RegressionHypothesis y g -Term g -Covariance HC3 -GroupBy all'
        '$rows | Compare-Category y g'
    ) {
        $rows = foreach ($i in 1..1000) {
            @{ all = 1; g = 'a'; y = [Math]::Sin($i) }
            @{ all = 1; g = 'b'; y = 1e5 + 1e3 * [Math]::Sin($i) }
        }
        $printed = & ([scriptblock]::Create($_)) 3>$null | Out-String -Width 80
        $printed | Should -Match '< ?1E-300'
        $printed | Should -Not -Match 'p = 0\s|   0 +(Het|Rej)'
    }

    It 'formats no p-value by itself' {
        $views = Get-ChildItem "$Root/src/HetTest.PowerShell/Views" | Get-Content
        $views -match '<PropertyName>\w*PValue<' | Should -BeNullOrEmpty
    }

    It 'repeats a warning only if that was silenced: <_>' -ForEach 'Get-RegressionFit', 'Compare-VarianceModel' {
        $call = @{ Path = "$Inputs/null-level.csv"; Response = 'y'; Predictor = 'g' }
        $said = Get-Outcome { & $_ @call }
        $warning = "$($said.Warnings[0])"
        $said.Results[0].Note | Should -Match ([regex]::Escape($warning))

        function Test-Printed([object] $Results) { (($Results | Out-String) -replace '\s+', ' ').Contains($warning) }
        Test-Printed $said.Results | Should -BeFalse
        Test-Printed (& $_ @call -WarningAction Ignore) | Should -BeTrue
    }
}
