# Lays out what the compiler made as a module that can be imported, in a folder of its own.
param([Parameter(Mandatory)] [string] $Destination, [string] $Configuration = 'Release')

$ErrorActionPreference = 'Stop'
. "$PSScriptRoot/Common.ps1"
$source = "$ProjectRoot/src/HetTest.PowerShell"

function Copy-Assemblies([string] $Target) {
    $built = "$ProjectRoot/artifacts/bin/HetTest.PowerShell/$($Configuration.ToLowerInvariant())_$Target"
    $extensions = if ($Configuration -eq 'Debug') { '.dll', '.pdb' } else { '.dll' }
    $files = Get-ChildItem -LiteralPath $built | Where-Object Extension -In $extensions
    $files | Where-Object BaseName -EQ HetTest.PowerShell | Copy-Into "$Destination/bin/$Target"
    $files | Where-Object BaseName -NE HetTest.PowerShell | Copy-Into "$Destination/bin/$Target/Dependencies"
}

function Copy-Precompiled {
    # ReadyToRun code shortens the first call. The module works without it, as it must on every other platform.
    $platform = [Runtime.InteropServices.RuntimeInformation]::RuntimeIdentifier
    $output = "$ProjectRoot/artifacts/precompiled"
    Invoke-Dotnet build "$ProjectRoot/src/HetTest.Core" --configuration Precompiled --framework net8.0 --verbosity quiet
    $log = dotnet publish "$PSScriptRoot/Precompile" --runtime $platform --output $output --verbosity quiet
    if ($LASTEXITCODE) {
        Write-Warning "The module is built without ReadyToRun code, so its first call will be slower. $log"
        $global:LASTEXITCODE = 0
        return
    }
    Get-ChildItem -LiteralPath $output -Filter *.dll | Where-Object BaseName -NE Precompile |
        Copy-Into "$Destination/bin/net8.0/Dependencies/net10-$platform"
}

function Merge-Views {
    # Each result has its own file of views, but one format file loads faster than many.
    $merged = [xml] '<Configuration><ViewDefinitions /></Configuration>'
    $views = $merged.SelectSingleNode('//ViewDefinitions')
    foreach ($file in Get-ChildItem -LiteralPath "$source/Views" -Filter *.ps1xml | Sort-Object Name) {
        $document = [xml]::new()
        $document.PreserveWhitespace = $true
        try { $document.LoadXml([IO.File]::ReadAllText($file.FullName)) }
        catch { throw "$($file.Name): $($_.Exception.GetBaseException().Message)" }

        $entries = $document.SelectNodes('/ViewDefinitions/View')
        if ($entries.Count -eq 0) { throw "$($file.Name) has no <View> under <ViewDefinitions>." }
        foreach ($entry in $entries) { $null = $views.AppendChild($merged.ImportNode($entry, $true)) }
    }
    $merged.OuterXml
}

New-EmptyFolder $Destination
Get-Item -LiteralPath "$ProjectRoot/HetTest.psd1" | Copy-Into $Destination
Copy-Assemblies net8.0
Copy-Assemblies netstandard2.0
if ($Configuration -eq 'Release') { Copy-Precompiled }
Get-ChildItem -LiteralPath $source -Filter *.ps1xml | Copy-Into "$Destination/bin"
Merge-Views | Set-Content -LiteralPath "$Destination/bin/HetTest.Format.ps1xml" -Encoding utf8BOM
