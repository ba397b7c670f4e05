# The first example of the README, on the module just built.
$ErrorActionPreference = 'Stop'
Set-Location -LiteralPath (Split-Path $PSScriptRoot)
Import-Module ./HetTest.psd1
$example = { Test-Heteroskedasticity -Path examples/assay.csv -Response Signal -Predictor Dose }
"`nPS>$example"
& $example | Out-String -Width 80
