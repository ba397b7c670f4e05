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
        $call = @{ Path = "$Inputs/plain.csv"; Formula = 'y ~ x'; Estimator = 'Reml' }
        $fit = Get-RegressionFit @call
        Assert-Same ($fit | ConvertTo-Json -WarningAction Stop | ConvertFrom-Json) $fit

        $fit | Export-Clixml TestDrive:/fit.xml
        Assert-Same (Import-Clixml TestDrive:/fit.xml) $fit

        $job = Start-Job { Import-Module $using:Manifest; Get-RegressionFit @using:call }
        $fromJob = $job | Receive-Job -Wait -AutoRemoveJob
        Assert-Same $fromJob $fit
        $fromJob | Out-String | Should -Be ($fit | Out-String)
        ($fit | ConvertTo-Csv | ConvertFrom-Csv).Coefficients | Should -Match '^Intercept = [\d.]+; x = [\d.]+$'
    }
}

Describe 'Hosting' {
    It 'gives the same results in ForEach-Object -Parallel' {
        $expected = 1..4 | ForEach-Object { (Test-Heteroskedasticity @cars -PValueMethod MonteCarlo -Seed $_).PValue }
        $results = 1..4 | ForEach-Object -Parallel {
            Import-Module $using:Manifest
            Test-Heteroskedasticity @using:cars -PValueMethod MonteCarlo -Seed $_
        }
        ($results | Sort-Object Seed).PValue | Should -Be $expected
    }

    It 'loads ReadyToRun code only on the runtime and platform that it was made for' {
        $null = Test-Heteroskedasticity @cars
        $core = [AppDomain]::CurrentDomain.GetAssemblies() | Where-Object { $_.GetName().Name -eq 'HetTest.Core' }
        $folder = Join-Path (Split-Path ([HetTest.RegressionFit].Assembly.Location)) Dependencies
        $platform = [Runtime.InteropServices.RuntimeInformation]::RuntimeIdentifier
        $precompiled = Join-Path $folder "net$([Environment]::Version.Major)-$platform"
        Split-Path $core.Location | Should -Be ((Test-Path $precompiled) ? $precompiled : $folder)
    }

    It 'survives Import-Module -Force, and its types are visible' {
        Import-Module $Manifest -Force
        Test-Heteroscedasticity @cars | Should -BeOfType ([HetTest.HeteroskedasticityResult])
    }

    It 'ends a script with a non-zero exit code under -ErrorAction Stop: <_>' -ForEach 'nothing x', 'y x' {
        $output = Invoke-NewProcess "
            Import-Module '$Manifest'
            Test-Heteroskedasticity $_ -Path '$Inputs/perfect-fit.csv' -ErrorAction Stop
            'carried ' + 'on'"
        $LASTEXITCODE | Should -Be 1
        "$output" | Should -Not -Match 'carried on'
    }

    It 'refuses a model that cannot fit in memory, before it builds it' -Skip:(
        [HetTest.RegressionFit].Assembly.Location -match 'netstandard'
    ) {
        $file = Join-Path $TestDrive levels.csv
        Set-Content $file (@('g,y') + (0..399 | ForEach-Object { "L$_,$_", "L$_,0" }) * 125)
        $env:DOTNET_GCHeapHardLimit = '0x10000000'
        try { $output = Invoke-NewProcess "Import-Module '$Manifest'; Get-RegressionFit y g -Path '$file'" }
        finally { $env:DOTNET_GCHeapHardLimit = $null }
        "$output" | Should -Match '400 columns.*305 MB'
    }

    It 'ships a scheduled report whose exit code tells what happened' {
        $script = "$Root/examples/Invoke-ScheduledReport.ps1"
        $mtcars = @{ Path = "$Data/mtcars.csv"; Formula = 'mpg ~ wt' }
        & $script -OutputFolder "$TestDrive/reports"
        $LASTEXITCODE | Should -Be 0
        (Import-Csv "$TestDrive/reports/*.csv" | Where-Object StandsOut -EQ True).Group | Should -Be South
        "$TestDrive/reports/*.html" | Should -Exist
        & $script -OutputFolder "$TestDrive/reports" @mtcars -GroupBy carb 2>$null 3>$null
        $LASTEXITCODE | Should -Be 2
        foreach ($grouping in @{}, @{ GroupBy = 'am,vs' }) {
            & $script -OutputFolder "$TestDrive/own[1]" @mtcars @grouping 3>$null
            $LASTEXITCODE | Should -Be 0
        }
        & $script -OutputFolder "$TestDrive/reports" -Formula 'Nothing ~ Price' 2>$null
        $LASTEXITCODE | Should -Be 1
    }

    It 'ships a scheduled report whose CSV agrees with its page, and is safe in Excel' {
        # In the group '=1+1' a level has one row, so Auto stands in there.
        $names = @{ '5' = '=1+1'; '6' = '-6'; '7' = '@July'; '8' = 'August'; '9' = 'September' }
        Import-Csv "$Data/airquality.csv" | ForEach-Object {
            $half = if ($_.Month -eq 5 -and $_.Day -eq 1) { 'lone' } elseif ($_.Day % 2) { 'odd' } else { 'even' }
            [pscustomobject] @{ Ozone = $_.Ozone; Wind = $_.Wind; Half = $half; Month = $names[$_.Month] }
        } | Export-Csv "$TestDrive/months.csv"
        $call = @{ Path = "$TestDrive/months.csv"; Formula = 'Ozone ~ Wind + Half'; GroupBy = 'Month' }
        & "$Root/examples/Invoke-ScheduledReport.ps1" @call -OutputFolder "$TestDrive/months" 3>$null
        $LASTEXITCODE | Should -Be 0

        $lines = Import-Csv "$TestDrive/months/*.csv"
        $lines.Group | Should -Be "'=1+1", '-6', "'@July", 'August', 'September'
        $lines[0].Method | Should -Be Auto
        $page = Get-Content "$TestDrive/months/*.html" -Raw
        foreach ($line in $lines) {
            $name = [regex]::Escape($line.Group.TrimStart("'"))
            $standsOut = if ($line.StandsOut -eq 'True') { 'Yes' } else { 'No' }
            $page | Should -Match ">$name</a>.*<td>$($line.Verdict)<.*>$standsOut<"
        }
    }
}
