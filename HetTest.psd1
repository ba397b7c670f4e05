@{
    RootModule           = if ($PSEdition -eq 'Core') { 'bin/net8.0/HetTest.PowerShell.dll' }
                           else { 'bin/netstandard2.0/HetTest.PowerShell.dll' }
    ModuleVersion        = '1.2.0'
    GUID                 = 'd77b95b8-1508-4c15-9807-3d956c0e8800'
    Author               = 'HetTest maintainers'
    Description          = 'Tests whether the error variance of a regression is constant, and copes when it is not.'
    PowerShellVersion    = if ($PSEdition -eq 'Core') { '7.4' } else { '5.1' }
    CompatiblePSEditions = 'Core', 'Desktop'
    FormatsToProcess     = 'bin/HetTest.Format.ps1xml'
    TypesToProcess       = 'bin/HetTest.Types.ps1xml'
    CmdletsToExport      = @(
        'Test-Heteroskedasticity'
        'Find-RegressionModel'
        'Get-BartlettFactor'
        'Get-RegressionFit'
        'Test-RegressionHypothesis'
        'Measure-RejectionRate'
        'Export-HeteroskedasticityReport'
        'Compare-Category'
        'Measure-Spread'
        'Compare-VarianceModel'
        'Get-RegressionPrediction'
        'Export-RegressionFit'
        'Import-RegressionFit'
    )
    AliasesToExport      = @('Test-Heteroscedasticity')
    FunctionsToExport    = @()
    VariablesToExport    = @()

    # For Windows PowerShell.
    DotNetFrameworkVersion = '4.7.2'

    PrivateData          = @{
        PSData = @{
            Tags = 'Statistics', 'Regression', 'Heteroskedasticity', 'Windows', 'Linux', 'MacOS'
        }
    }
}
