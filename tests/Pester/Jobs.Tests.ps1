BeforeAll {
    . "$PSScriptRoot/Support.ps1"
    $cars = @{ Path = "$Data/cars.csv"; Response = 'dist'; Predictor = 'speed' }

    function Assert-Same($Copy, $Original) {
        foreach ($property in $Original.psobject.Properties) {
            $value = $Copy.($property.Name)
            if ($property.Value -is [Collections.IList]) { 0..($property.Value.Count - 1) | ForEach-Object { Assert-Same $value[$_] $property.Value[$_] } }
            elseif ($property.Value -is [double]) { [double] $value | Should -BeExactly $property.Value -Because $property.Name }
            else { "$value" | Should -BeExactly "$($property.Value)" -Because $property.Name }
        }
    }
}

Describe 'Results' {
    It 'of <Name> survive CSV, JSON and CLIXML' -ForEach @(
        @{ Name = 'tests'; Call = { Test-Heteroskedasticity Hwt Bwt -Path "$Data/cats.csv" -GroupBy Sex -Method GoldfeldQuandt, Szroeter, BartlettLikelihoodRatio } }
        @{ Name = 'one test per group'; Call = { Test-Heteroskedasticity Hwt Bwt -Path "$Data/cats.csv" -GroupBy Sex } }
        @{ Name = 'factors'; Call = { Get-BartlettFactor @cars } }
        @{ Name = 'hypotheses'; Call = { Test-RegressionHypothesis @cars -MeanCoefficient @{ speed = 3 } } }
        @{ Name = 'rates'; Call = { Measure-RejectionRate -Path $cars.Path -Predictor speed -Replicates 100 } }
        @{ Name = 'coefficients'; Call = { (Get-RegressionFit @cars).Coefficients } }
    ) {
        $results = @(& $Call)
        $results | Export-Csv TestDrive:/results.csv
        $results | Export-Clixml TestDrive:/results.xml
        foreach ($copies in @(Import-Csv TestDrive:/results.csv), @(Import-Clixml TestDrive:/results.xml), @($results | ConvertTo-Json -WarningAction Stop | ConvertFrom-Json)) {
            $copies.Count | Should -Be $results.Count
            0..($results.Count - 1) | ForEach-Object { Assert-Same $copies[$_] $results[$_] }
        }
    }

    It 'of a fit survive JSON, CLIXML and a job' {
        $call = @{ Path = "$Inputs/plain.csv"; Formula = 'y ~ x'; Estimator = 'Reml' }
        $fit = Get-RegressionFit @call
        $fit | Export-Clixml TestDrive:/fit.xml
        $fromJob = Start-Job { Import-Module $using:Manifest; Get-RegressionFit @using:call } | Receive-Job -Wait -AutoRemoveJob
        foreach ($copy in ($fit | ConvertTo-Json -WarningAction Stop | ConvertFrom-Json), (Import-Clixml TestDrive:/fit.xml), $fromJob) { Assert-Same $copy $fit }
        $fromJob | Out-String | Should -Be ($fit | Out-String)
        ($fit | ConvertTo-Csv | ConvertFrom-Csv).Coefficients | Should -Match '^Intercept = [\d.]+; x = [\d.]+$'
    }
}

Describe 'Hosting' {
    It 'gives the same results in ForEach-Object -Parallel' {
        $expected = 1..4 | ForEach-Object { (Test-Heteroskedasticity @cars -PValueMethod MonteCarlo -Seed $_).PValue }
        $results = 1..4 | ForEach-Object -Parallel { Import-Module $using:Manifest; Test-Heteroskedasticity @using:cars -PValueMethod MonteCarlo -Seed $_ }
        ($results | Sort-Object Seed).PValue | Should -Be $expected
    }

    It 'survives Import-Module -Force, and its types are visible' {
        Import-Module $Manifest -Force
        Test-Heteroscedasticity @cars | Should -BeOfType ([HetTest.HeteroskedasticityResult])
    }

    It 'ends a script with a non-zero exit code under -ErrorAction Stop: <Arguments>' -ForEach @(@{ Arguments = 'nothing x' }, @{ Arguments = 'y x' }) {
        $output = Invoke-NewProcess "Import-Module '$Manifest'; Test-Heteroskedasticity $Arguments -Path '$Inputs/perfect-fit.csv' -ErrorAction Stop; 'carried ' + 'on'"
        $LASTEXITCODE | Should -Be 1
        "$output" | Should -Not -Match 'carried on'
    }

    It 'ships a scheduled report whose exit code tells what happened' {
        $script = "$Root/examples/Invoke-ScheduledReport.ps1"
        & $script -OutputFolder "$TestDrive/reports"
        $LASTEXITCODE | Should -Be 0
        (Import-Csv "$TestDrive/reports/*.csv" | Where-Object IsHeteroskedastic -EQ True).Group | Should -Be South
        "$TestDrive/reports/*.html" | Should -Exist
        & $script -OutputFolder "$TestDrive/reports" -Path "$Data/mtcars.csv" -Formula 'mpg ~ wt' -GroupBy carb 2>$null 3>$null
        $LASTEXITCODE | Should -Be 2
        foreach ($grouping in @{}, @{ GroupBy = 'am,vs' }) {
            & $script -OutputFolder "$TestDrive/own[1]" -Path "$Data/mtcars.csv" -Formula 'mpg ~ wt' @grouping 3>$null
            $LASTEXITCODE | Should -Be 0
        }
        & $script -OutputFolder "$TestDrive/reports" -Formula 'Nothing ~ Price' 2>$null
        $LASTEXITCODE | Should -Be 1
    }
}
