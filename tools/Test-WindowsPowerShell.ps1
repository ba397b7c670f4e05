#Requires -Version 5.1
# The Pester suite needs PowerShell 7. This runs the reference cases and the README's examples in any edition,
# on the module that was built last.
$ErrorActionPreference = 'Stop'
$WarningPreference = 'SilentlyContinue'
$root = Split-Path $PSScriptRoot
Import-Module "$root/HetTest.psd1"

function Invoke-Case($Case) {
    $file = "$root/tests/reference/$($Case.data)"
    if ($Case.command) { return & ([scriptblock]::Create($Case.command)) }
    $parameters = ConvertTo-Hashtable $Case.parameters
    if ($Case.route -eq 'path') { & $Case.cmdlet -Path $file @parameters }
    else { Import-Csv $file | & $Case.cmdlet @parameters }
}

function ConvertTo-Hashtable($Value) {
    if ($Value -isnot [Management.Automation.PSCustomObject]) { return , $Value }
    $table = @{}
    foreach ($property in $Value.PSObject.Properties) { $table[$property.Name] = ConvertTo-Hashtable $property.Value }
    $table
}

function Test-Case($Case) {
    try { $results = @(Invoke-Case $Case) }
    catch { return $Case.error -and "$_" -match $Case.error }
    if ($Case.error) { return $false }
    $tolerance = if ($Case.tolerance) { $Case.tolerance } else { 1e-5 }
    foreach ($property in $Case.expect.PSObject.Properties) {
        $expected = @($property.Value)
        $actual = $results
        foreach ($step in $property.Name.Split('.')) { $actual = @($actual | ForEach-Object { $_.$step }) }
        if ($actual.Count -ne $expected.Count) { return $false }
        for ($i = 0; $i -lt $expected.Count; $i++) {
            $agrees = if ($expected[$i] -is [string]) { "$($actual[$i])" -match $expected[$i] }
            else { [Math]::Abs([double] $actual[$i] - $expected[$i]) -le $tolerance * [Math]::Abs($expected[$i]) }
            if (-not $agrees) { return $false }
        }
    }
    $true
}

$cases = [IO.File]::ReadAllText("$root/tests/reference/cases.json") | ConvertFrom-Json
$failed = @($cases | Where-Object { -not (Test-Case $_) })
"$($cases.Count - $failed.Count) of $($cases.Count) reference cases pass"

$folder = New-Item (Join-Path ([IO.Path]::GetTempPath()) "HetTest-$(New-Guid)") -ItemType Directory
Copy-Item -LiteralPath "$root/examples" $folder -Recurse
Push-Location -LiteralPath $folder
try {
    # Twice, since replacing a file is another matter than making one.
    $blocks = [regex]::Matches([IO.File]::ReadAllText("$root/README.md"), '(?s)```powershell\r?\n(.+?)```')
    foreach ($block in @($blocks) * 2) { $null = . ([scriptblock]::Create($block.Groups[1].Value)) | Out-String }
}
finally {
    Pop-Location
    Remove-Item -LiteralPath $folder -Recurse
}
if ($failed) { throw "These cases fail: $($failed.name -join ', ')" }
