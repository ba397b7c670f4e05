# Lays out what the compiler made as a module that can be imported, in a folder of its own.
param([Parameter(Mandatory)] [string] $Destination)

$ErrorActionPreference = 'Stop'
. "$PSScriptRoot/Common.ps1"
$source = "$ProjectRoot/src/HetTest.PowerShell"

function Copy-Assemblies([string] $Target) {
    $built = "$ProjectRoot/artifacts/bin/HetTest.PowerShell/release_$Target"
    $assemblies = Get-ChildItem -LiteralPath $built -Filter *.dll
    $assemblies | Where-Object Name -EQ HetTest.PowerShell.dll | Copy-Into "$Destination/bin/$Target"
    $assemblies | Where-Object Name -NE HetTest.PowerShell.dll | Copy-Into "$Destination/bin/$Target/Dependencies"
}

function Merge-Views {
    # Each result has its own file of views, but one format file loads faster than many.
    $merged = [xml] '<Configuration><Controls /><ViewDefinitions /></Configuration>'
    foreach ($file in Get-ChildItem -LiteralPath "$source/Views" -Filter *.ps1xml | Sort-Object Name) {
        $document = [xml]::new()
        $document.PreserveWhitespace = $true
        try { $document.LoadXml([IO.File]::ReadAllText($file.FullName)) }
        catch { throw "$($file.Name): $($_.Exception.GetBaseException().Message)" }

        $entries = $document.SelectNodes('/ViewDefinitions/View | /Controls/Control')
        if ($entries.Count -eq 0) { throw "$($file.Name) has no <View> under <ViewDefinitions>, and no <Control>." }
        $section = $merged.SelectSingleNode("//$($document.DocumentElement.LocalName)")
        foreach ($entry in $entries) { $null = $section.AppendChild($merged.ImportNode($entry, $true)) }
    }
    $merged.OuterXml
}

New-EmptyFolder $Destination
Get-Item -LiteralPath "$ProjectRoot/HetTest.psd1" | Copy-Into $Destination
Copy-Assemblies net8.0
Copy-Assemblies netstandard2.0
Get-ChildItem -LiteralPath $source -Filter *.ps1xml | Copy-Into "$Destination/bin"
Merge-Views | Set-Content -LiteralPath "$Destination/bin/HetTest.Format.ps1xml" -Encoding utf8BOM
