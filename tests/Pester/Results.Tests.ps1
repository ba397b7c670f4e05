BeforeAll {
    . "$PSScriptRoot/Support.ps1"
    $cars = @{ Path = "$Data/cars.csv"; Response = 'dist'; Predictor = 'speed'; WarningAction = 'Ignore' }
    $catsBySex = @{ Path = "$Data/cats.csv"; Response = 'Hwt'; Predictor = 'Bwt'; GroupBy = 'Sex' }

    function Assert-Same([object] $Copy, [object] $Original, [string] $Name) {
        if ($Original -is [Collections.IList]) {
            @($Copy).Count | Should -Be $Original.Count -Because $Name
            for ($i = 0; $i -lt $Original.Count; $i++) { Assert-Same $Copy[$i] $Original[$i] "$Name[$i]" }
        }
        elseif ($Original -is [double]) { [double] $Copy | Should -BeExactly $Original -Because $Name }
        elseif ($null -ne $Original -and $Original.GetType().Namespace -eq 'HetTest') {
            foreach ($property in $Original.psobject.Properties) {
                Assert-Same $Copy.($property.Name) $property.Value $property.Name
            }
        }
        else { "$Copy" | Should -BeExactly "$Original" -Because $Name }
    }
}

Describe 'Results' {
    It 'of <Name> survive CSV, JSON and CLIXML' -ForEach @(
        @{
            Name = 'tests'
            Call = { Test-Heteroskedasticity @catsBySex -Method GoldfeldQuandt, Szroeter, BartlettLikelihoodRatio }
        }
        @{ Name = 'one test per group'; Call = { Test-Heteroskedasticity @catsBySex } }
        @{ Name = 'factors'; Call = { Get-BartlettFactor @cars } }
        @{ Name = 'hypotheses'; Call = { Test-RegressionHypothesis @cars -MeanCoefficient @{ speed = 3 } } }
        @{ Name = 'rates'; Call = { Measure-RejectionRate -Path $cars.Path -Predictor speed -Replicates 100 } }
        @{ Name = 'coefficients'; Call = { (Get-RegressionFit @cars).Coefficients } }
    ) {
        $results = @(& $Call)
        $results | Export-Csv TestDrive:/results.csv
        $results | Export-Clixml TestDrive:/results.xml
        Assert-Same @(Import-Csv TestDrive:/results.csv) $results
        Assert-Same @(Import-Clixml TestDrive:/results.xml) $results
        Assert-Same @($results | ConvertTo-Json -WarningAction Stop | ConvertFrom-Json) $results
    }

    It 'of a fit survive JSON, CLIXML and a job' {
        $call = @{ Path = "$Root/examples/cats.csv"; Formula = 'Hwt ~ Bwt'; Estimator = 'Reml' }
        $fit = Get-RegressionFit @call
        Assert-Same ($fit | ConvertTo-Json -WarningAction Stop | ConvertFrom-Json) $fit

        $fit | Export-Clixml TestDrive:/fit.xml
        Assert-Same (Import-Clixml TestDrive:/fit.xml) $fit

        $job = Start-Job { Import-Module $using:Manifest; Get-RegressionFit @using:call }
        $fromJob = $job | Receive-Job -Wait -AutoRemoveJob
        Assert-Same $fromJob $fit
        $fromJob | Out-String | Should -Be ($fit | Out-String)
        ($fit | ConvertTo-Csv | ConvertFrom-Csv).Coefficients | Should -Match '^Intercept = -?[\d.]+; Bwt = [\d.]+$'
    }
}
