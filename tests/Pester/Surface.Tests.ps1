# Scripts depend on every line of surface.txt. Lines may be added to it; none may be changed or removed.
Describe 'The public surface' {
    It 'is what surface.txt says' {
        $null = Test-Heteroskedasticity y x -Path "$PSScriptRoot/../reference/inputs/plain.csv"
        $module = [HetTest.HeteroskedasticityResult].Assembly
        $core = [AppDomain]::CurrentDomain.GetAssemblies() | Where-Object { $_.GetName().Name -eq 'HetTest.Core' }
        function Format-Type([type] $Type) { "$Type" -replace '(System|HetTest)[\w.]*\.|`1' }
        $actual = @(
            (Get-Module HetTest).ExportedAliases.Values | ForEach-Object { "alias $($_.Name) $($_.Definition)" }
            foreach ($command in Get-Command -Module HetTest -CommandType Cmdlet) {
                "cmdlet $command $($command.OutputType)"
                foreach ($parameter in $command.Parameters.Values | Where-Object Name -NotIn ([Management.Automation.Cmdlet]::CommonParameters)) {
                    $set = @($parameter.ParameterSets.Values)[0]
                    $details = @(if ($set.Position -ge 0) { "position=$($set.Position)" }; if ($set.ValueFromPipeline) { 'pipeline' }; $parameter.Aliases; $parameter.Attributes.ValidValues)
                    "parameter $command -$($parameter.Name) $(Format-Type $parameter.ParameterType) $details".TrimEnd()
                }
            }
            foreach ($type in $module.GetExportedTypes() | Where-Object Namespace -EQ HetTest) { $type.GetProperties() | ForEach-Object { "property $type.$($_.Name) $(Format-Type $_.PropertyType)" } }
            (TabExpansion2 'Test-Heteroskedasticity -Method ' 32).CompletionMatches | ForEach-Object { "method $($_.CompletionText)" }
            [Enum]::GetNames($core.GetType('HetTest.Core.ErrorId')) | ForEach-Object { "error $_" }
            $core.GetExportedTypes() | ForEach-Object { "type $_" }
        )
        Compare-Object (Get-Content "$PSScriptRoot/surface.txt") $actual -CaseSensitive | ForEach-Object { "$($_.SideIndicator) $($_.InputObject)" } | Should -BeNullOrEmpty
    }

    It 'has every error id in the manual' {
        $manual = Get-Content "$PSScriptRoot/../../docs/scripts.md" -Raw -ErrorAction Stop
        (Get-Content "$PSScriptRoot/surface.txt") -match '^error ' -replace '^error ' | Where-Object { $manual -notmatch "``$_``" } | Should -BeNullOrEmpty
    }
}
