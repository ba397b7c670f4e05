# Writes Get-Help's MAML file from docs/cmdlets/*.md and the built cmdlets. A parameter without a description is an error.
$ErrorActionPreference = 'Stop'
$root = Split-Path $PSScriptRoot
Import-Module "$root/HetTest.psd1"

function Read-Sections([string] $Markdown, [string] $Marker) {
    # The text under each heading of one level, by the heading; what precedes the first is under ''.
    $parts = $Markdown -split "(?m)^$Marker (.+?)\r?\n"
    $sections = [ordered] @{ '' = $parts[0] }
    for ($i = 1; $i -lt $parts.Count; $i += 2) { $sections[$parts[$i]] = $parts[$i + 1] }
    $sections
}

function Protect-Text([string] $Text) { [Security.SecurityElement]::Escape($Text) }

function Format-Paragraphs([string] $Markdown) {
    $plain = $Markdown.Trim() -replace '\[(.+?)\]\((?:\.\./)?(.+?)\)', '$1 (docs/$2)' -replace '`` (.+?) ``|`(.+?)`', '$1$2'
    -join ($plain -split '(?:\r?\n){2,}' | ForEach-Object { "<maml:para>$(Protect-Text ($_ -replace '\r?\n', ' '))</maml:para>" })
}

function Format-Parameter([Management.Automation.ParameterMetadata] $Parameter, [string] $Text) {
    $attribute = $Parameter.Attributes | Where-Object { $_ -is [Parameter] } | Select-Object -First 1
    $position = if ($attribute.Position -ge 0) { $attribute.Position } else { 'named' }
    $pipeline = if ($attribute.ValueFromPipeline) { 'True (ByValue)' } else { 'False' }
    $wildcards = [bool] ($Parameter.Attributes | Where-Object { $_ -is [SupportsWildcards] })
    $choices = -join ($Parameter.Attributes.ValidValues | Where-Object { $_ } | ForEach-Object { "<command:parameterValue>$_</command:parameterValue>" })
    $type = $Parameter.ParameterType.Name
    "<command:parameter required='false' globbing='$("$wildcards".ToLowerInvariant())' pipelineInput='$pipeline' position='$position' aliases='$($Parameter.Aliases -join ', ')'>"
    "<maml:name>$($Parameter.Name)</maml:name><maml:description>$(Format-Paragraphs $Text)</maml:description>"
    if ($choices) { "<command:parameterValueGroup>$choices</command:parameterValueGroup>" }
    if (-not $Parameter.SwitchParameter) { "<command:parameterValue required='true'>$type</command:parameterValue>" }
    "<dev:type><maml:name>$type</maml:name></dev:type>"
    if ($Text -match 'Default:\s+`(.+?)`') { "<dev:defaultValue>$($Matches[1])</dev:defaultValue>" }
    '</command:parameter>'
}

function Format-Example([int] $Number, [string] $Title, [string] $Markdown) {
    $null, $code, $remarks = $Markdown -split '```(?:powershell)?\r?\n'
    $code = '$examples = Join-Path (Get-Command Get-RegressionFit).Module.ModuleBase examples' + "`n" + $code.Trim()
    "<command:example><maml:title>Example ${Number}: $(Protect-Text $Title)</maml:title><dev:code>$(Protect-Text $code)</dev:code>"
    "<dev:remarks>$(Format-Paragraphs $remarks)<maml:para /></dev:remarks></command:example>"
}

$shared = Read-Sections ((Get-Content "$root/docs/cmdlets/shared-parameters.md" -Raw) -replace '(?m)^## .*') '###'
$commands = foreach ($command in Get-Command -Module HetTest -CommandType Cmdlet) {
    $page = Read-Sections (Get-Content "$root/docs/cmdlets/$($command.Name).md" -Raw) '##'
    $own, $examples = 'Parameters', 'Examples' | ForEach-Object { Read-Sections $page[$_] '###' }
    $parameters = $command.Parameters.Values | Where-Object Name -NotIn ([Management.Automation.Cmdlet]::CommonParameters) |
        Sort-Object { $_.ParameterSets.Values[0].Position -lt 0 }, { $_.ParameterSets.Values[0].Position } -Stable | ForEach-Object {
            Format-Parameter $_ ($own["-$($_.Name)"] ?? $shared["-$($_.Name)"] ?? $(throw "docs/cmdlets does not describe $($command.Name) -$($_.Name)."))
        }
    $number = 0
    @"
<command:command xmlns:maml="http://schemas.microsoft.com/maml/2004/10" xmlns:command="http://schemas.microsoft.com/maml/dev/command/2004/10" xmlns:dev="http://schemas.microsoft.com/maml/dev/2004/10">
<command:details><command:name>$($command.Name)</command:name><command:verb>$($command.Verb)</command:verb><command:noun>$($command.Noun)</command:noun>
<maml:description>$(Format-Paragraphs ($page[''] -replace '^# .*'))</maml:description></command:details>
<maml:description>$(Format-Paragraphs $page.Description)</maml:description>
<command:syntax><command:syntaxItem><maml:name>$($command.Name)</maml:name>$parameters</command:syntaxItem></command:syntax>
<command:parameters>$parameters</command:parameters>
<command:inputTypes><command:inputType><dev:type><maml:name>System.Management.Automation.PSObject</maml:name></dev:type></command:inputType></command:inputTypes>
<command:returnValues><command:returnValue><dev:type><maml:name>$($command.OutputType.Name)</maml:name></dev:type>
<maml:description>$(Format-Paragraphs $page.Output)</maml:description></command:returnValue></command:returnValues>
<command:examples>$($examples.Keys | Where-Object { $_ } | ForEach-Object { Format-Example (++$number) $_ $examples[$_] })</command:examples>
<command:relatedLinks><maml:navigationLink><maml:linkText>about_HetTest</maml:linkText><maml:uri /></maml:navigationLink></command:relatedLinks>
</command:command>
"@
}
([xml] "<?xml version='1.0' encoding='utf-8'?><helpItems schema='maml' xmlns='http://msh'>$commands</helpItems>").Save("$root/en-US/HetTest.PowerShell.dll-Help.xml")
