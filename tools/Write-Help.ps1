# Writes Get-Help's MAML file from docs/cmdlets/*.md and the built cmdlets.
# It also brings the Syntax section of each page up to date. A parameter without a description is an error.
using namespace System.Management.Automation
param([string] $Module = (Split-Path $PSScriptRoot))

$ErrorActionPreference = 'Stop'
$pages = "$PSScriptRoot/../docs/cmdlets"
Import-Module "$Module/HetTest.psd1"

function Read-Sections([string] $Markdown, [string] $Marker) {
    # The text under each heading of one level, by the heading; what precedes the first is under ''.
    $parts = $Markdown -split "(?m)^$Marker (.+?)\r?\n"
    $sections = [ordered] @{ '' = $parts[0] }
    for ($i = 1; $i -lt $parts.Count; $i += 2) { $sections[$parts[$i]] = $parts[$i + 1] }
    $sections
}

function Protect-Text([string] $Text) { [Security.SecurityElement]::Escape($Text) }

function Resolve-Link([string] $Target) {
    # A link from docs/cmdlets, as a path from the module's folder.
    if ($Target -match '^\w+:') { return $Target }
    [uri]::new([uri] 'file:///docs/cmdlets/', $Target).AbsoluteUri -replace '^file:///'
}

function Format-Paragraphs([string] $Markdown) {
    $plain = $Markdown.Trim() -replace '\[([^][]+)\]\(([^()\s]+)\)', {
        "$($_.Groups[1]) ($(Resolve-Link $_.Groups[2]))"
    }
    $plain = $plain -replace '`` (.+?) ``|`(.+?)`', '$1$2'
    $paragraphs = $plain -split '(?:\r?\n){2,}' -replace '\r?\n', ' '
    -join ($paragraphs | ForEach-Object { "<maml:para>$(Protect-Text $_)</maml:para>" })
}

function Format-Description([string] $Markdown) {
    "<maml:description>$(Format-Paragraphs $Markdown)</maml:description>"
}

function Format-Type([string] $Name) { "<dev:type><maml:name>$(Protect-Text $Name)</maml:name></dev:type>" }

function Get-Binding([ParameterMetadata] $Parameter) { @($Parameter.ParameterSets.Values)[0] }

function Format-PipelineInput([ParameterSetMetadata] $Binding) {
    $ways = @(
        if ($Binding.ValueFromPipeline) { 'ByValue' }
        if ($Binding.ValueFromPipelineByPropertyName) { 'ByPropertyName' }
    )
    if ($ways) { "True ($($ways -join ', '))" } else { 'False' }
}

function Get-TypeName([ParameterMetadata] $Parameter) {
    ([Nullable]::GetUnderlyingType($Parameter.ParameterType) ?? $Parameter.ParameterType).Name
}

function Get-Parameter([CmdletInfo] $Command) {
    $common = @([Cmdlet]::CommonParameters)
    $positionalFirst = { (Get-Binding $_).Position -lt 0 }, { (Get-Binding $_).Position }
    $Command.Parameters.Values | Where-Object Name -NotIn $common | Sort-Object $positionalFirst -Stable
}

function Format-Usage([ParameterMetadata] $Parameter) {
    $binding = Get-Binding $Parameter
    $usage = if ($binding.Position -ge 0) { "[-$($Parameter.Name)]" } else { "-$($Parameter.Name)" }
    if (-not $Parameter.SwitchParameter) { $usage += " <$(Get-TypeName $Parameter)>" }
    if ($binding.IsMandatory) { $usage } else { "[$usage]" }
}

function Update-Syntax([CmdletInfo] $Command) {
    $lines = @($Command.Name)
    foreach ($usage in Get-Parameter $Command | ForEach-Object { Format-Usage $_ }) {
        if ("$($lines[-1]) $usage".Length -le 100) { $lines[-1] += " $usage" } else { $lines += "    $usage" }
    }
    $section = '## Syntax', '', '```text', ($lines -join "`n"), '```', '', '## Description' -join "`n"
    $path = "$pages/$($Command.Name).md"
    $old = [IO.File]::ReadAllText($path) -replace '\r'
    $new = $old -replace '(?ms)^(## Syntax.*?)?## Description', $section
    if ($new -cne $old) { [IO.File]::WriteAllText($path, $new) }
}

function Format-Parameter([ParameterMetadata] $Parameter, [string] $Text) {
    $binding = Get-Binding $Parameter
    $position = if ($binding.Position -ge 0) { $binding.Position } else { 'named' }
    $required = "$($binding.IsMandatory)".ToLowerInvariant()
    $globbing = if ($Parameter.Attributes | Where-Object { $_ -is [SupportsWildcards] }) { 'true' } else { 'false' }
    $choices = $Parameter.Attributes.ValidValues | Where-Object { $_ }
    $type = Get-TypeName $Parameter

    "<command:parameter required='$required' globbing='$globbing' position='$position'"
    "pipelineInput='$(Format-PipelineInput $binding)' aliases='$($Parameter.Aliases -join ', ')'>"
    "<maml:name>$($Parameter.Name)</maml:name>"
    Format-Description $Text
    if ($choices) {
        '<command:parameterValueGroup>'
        foreach ($choice in $choices) { "<command:parameterValue>$choice</command:parameterValue>" }
        '</command:parameterValueGroup>'
    }
    if (-not $Parameter.SwitchParameter) { "<command:parameterValue required='true'>$type</command:parameterValue>" }
    Format-Type $type
    if ($Text -match 'Default:\s+`(.+?)`') { "<dev:defaultValue>$(Protect-Text $Matches[1])</dev:defaultValue>" }
    '</command:parameter>'
}

function Format-Parameters([CmdletInfo] $Command, [string] $Markdown) {
    $own = Read-Sections $Markdown '###'
    foreach ($parameter in Get-Parameter $Command) {
        $heading = "-$($parameter.Name)"
        $text = $own[$heading] ?? $shared[$heading]
        if (-not $text) { throw "docs/cmdlets does not describe $($Command.Name) $heading." }
        Format-Parameter $parameter $text
    }
}

function Format-InputTypes([CmdletInfo] $Command) {
    $piped = $Command.Parameters.Values | Where-Object { (Get-Binding $_).ValueFromPipeline }
    $names = $piped | ForEach-Object { ($_.ParameterType.GetElementType() ?? $_.ParameterType).FullName }
    foreach ($name in $names ?? 'None') { "<command:inputType>$(Format-Type $name)</command:inputType>" }
}

function Format-Examples([string] $Markdown) {
    $examples = Read-Sections $Markdown '###'
    $findExamples = '$examples = Join-Path (Get-Command Get-RegressionFit).Module.ModuleBase examples'
    $number = 0
    foreach ($title in $examples.Keys | Where-Object { $_ }) {
        $number++
        $null, $code, $remarks = $examples[$title] -split '```(?:powershell)?\r?\n'
        '<command:example>'
        "<maml:title>Example ${number}: $(Protect-Text $title)</maml:title>"
        "<dev:code>$findExamples`n$(Protect-Text $code.Trim())</dev:code>"
        "<dev:remarks>$(Format-Paragraphs $remarks)<maml:para /></dev:remarks>"
        '</command:example>'
    }
}

function Format-Command([CmdletInfo] $Command) {
    $page = Read-Sections (Get-Content -LiteralPath "$pages/$($Command.Name).md" -Raw) '##'
    $parameters = Format-Parameters $Command $page.Parameters
    $outputType = ($Command.OutputType.Name -join ', ') -replace '^$', 'None'
    @"
<command:command xmlns:maml="http://schemas.microsoft.com/maml/2004/10"
    xmlns:command="http://schemas.microsoft.com/maml/dev/command/2004/10"
    xmlns:dev="http://schemas.microsoft.com/maml/dev/2004/10">
  <command:details>
    <command:name>$($Command.Name)</command:name>
    <command:verb>$($Command.Verb)</command:verb>
    <command:noun>$($Command.Noun)</command:noun>
    $(Format-Description ($page[''] -replace '^# .*'))
  </command:details>
  $(Format-Description $page.Description)
  <command:syntax>
    <command:syntaxItem><maml:name>$($Command.Name)</maml:name>$parameters</command:syntaxItem>
  </command:syntax>
  <command:parameters>$parameters</command:parameters>
  <command:inputTypes>$(Format-InputTypes $Command)</command:inputTypes>
  <command:returnValues>
    <command:returnValue>$(Format-Type $outputType)$(Format-Description $page.Output)</command:returnValue>
  </command:returnValues>
  <command:examples>$(Format-Examples $page.Examples)</command:examples>
  <command:relatedLinks>
    <maml:navigationLink><maml:linkText>about_HetTest</maml:linkText><maml:uri /></maml:navigationLink>
  </command:relatedLinks>
</command:command>
"@
}

$sharedPage = Get-Content -LiteralPath "$pages/shared-parameters.md" -Raw
$shared = Read-Sections ($sharedPage -replace '(?m)^## .*') '###'
$commands = foreach ($command in Get-Command -Module HetTest -CommandType Cmdlet) {
    Update-Syntax $command
    Format-Command $command
}
$help = [xml] "<?xml version='1.0' encoding='utf-8'?>
    <helpItems schema='maml' xmlns='http://msh'>$commands</helpItems>"
$folder = New-Item "$Module/en-US" -ItemType Directory -Force
$help.Save("$folder/HetTest.PowerShell.dll-Help.xml")
