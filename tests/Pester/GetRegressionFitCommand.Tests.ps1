BeforeAll { . "$PSScriptRoot/Support.ps1" }

Describe 'Get-RegressionFit' {
    It 'numbers each observation by its source row' {
        $fit = Get-RegressionFit Ozone Wind -Path "$Data/airquality.csv"
        $fit.Observations.Row[0..5] | Should -Be 1, 2, 3, 4, 6, 7
        $fit.Covariance, $fit.ObservationCount, $fit.DroppedCount | Should -Be 'HC3', 116, 37
        $fit.VarianceCoefficients.Count | Should -Be 0
        Assert-Close ($fit.Observations[4].Fitted + $fit.Observations[4].Residual) 28
    }

    It 'fits a row with leverage 1 under HC1, and gives it no standardized residual' {
        $rows = @(Import-Csv "$Data/sprays.csv") + @{ count = 3; spray = 'Z' }
        $fit = $rows | Get-RegressionFit count spray -Covariance HC1 -WarningAction Ignore
        Assert-Close $fit.Coefficients[-1].Estimate -11.5
        $fit.Observations[-1].StandardizedResidual | Should -BeNullOrEmpty
    }
}
