# The first example of the README, on the module just built.
$ErrorActionPreference = 'Stop'
Set-Location -LiteralPath (Split-Path $PSScriptRoot)
Import-Module ./HetTest.psd1
$example = { Import-Csv examples/delivery.csv | Test-Heteroskedasticity -Response Time -Predictor Cases, Distance }
"`nPS>$example"
& $example | Out-String -Width 80
