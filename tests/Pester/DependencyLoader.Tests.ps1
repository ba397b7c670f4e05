BeforeAll {
    . "$PSScriptRoot/Support.ps1"
    $cars = @{ Path = "$Data/cars.csv"; Response = 'dist'; Predictor = 'speed'; WarningAction = 'Ignore' }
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
        $suits = [Runtime.Intrinsics.X86.Avx2]::IsSupported -or -not [Runtime.Intrinsics.X86.X86Base]::IsSupported
        Split-Path $core.Location | Should -Be ($suits -and (Test-Path $precompiled) ? $precompiled : $folder)
    }

    It 'survives Import-Module -Force, and its types are visible' {
        Import-Module $Manifest -Force
        Test-Heteroscedasticity @cars | Should -BeOfType ([HetTest.HeteroskedasticityResult])
    }
}
