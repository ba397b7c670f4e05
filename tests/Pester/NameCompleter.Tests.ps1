BeforeAll { . "$PSScriptRoot/Support.ps1" }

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
        @{ Line = 'Get-RegressionFit -Estimator R'; Expected = 'Reml', 'Robust' }
        @{ Line = 'Test-Heteroskedasticity y x | Where-Object Is'; Expected = 'IsHeteroskedastic' }
    ) {
        (TabExpansion2 $Line $Line.Length).CompletionMatches.CompletionText | Should -Be $Expected
    }
}
