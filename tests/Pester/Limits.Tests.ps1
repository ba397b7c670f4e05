BeforeAll { . "$PSScriptRoot/Support.ps1" }

Describe 'Limits' {
    It 'refuses a model that cannot fit in memory, before it builds it' -Skip:(
        [HetTest.RegressionFit].Assembly.Location -match 'netstandard'
    ) {
        $file = Join-Path $TestDrive levels.csv
        Set-Content $file (@('g,y') + (0..399 | ForEach-Object { "L$_,$_", "L$_,0" }) * 125)
        $env:DOTNET_GCHeapHardLimit = '0x10000000'
        try { $output = Invoke-NewProcess "Import-Module '$Manifest'; Get-RegressionFit y g -Path '$file'" }
        finally { $env:DOTNET_GCHeapHardLimit = $null }
        "$output" | Should -Match '400 columns.*350 MB'
    }
}
