# Scripts depend on every line of surface.txt. Lines may be added, and a line may gain accepted values at its end.
Describe 'The public surface' {
    BeforeAll {
        function Format-Type([type] $Type) { "$Type" -replace '(System|HetTest)[\w.]*\.|`1' }

        function Format-Parameter([string] $Command, [Management.Automation.ParameterMetadata] $Parameter) {
            $set = @($Parameter.ParameterSets.Values)[0]
            $details = @(
                if ($set.Position -ge 0) { "position=$($set.Position)" }
                if ($set.ValueFromPipeline) { 'pipeline' }
                $Parameter.Aliases
                $Parameter.Attributes.ValidValues
            )
            "parameter $Command -$($Parameter.Name) $(Format-Type $Parameter.ParameterType) $details".TrimEnd()
        }

        function Get-Surface {
            # A first call loads the core.
            $null = Test-Heteroskedasticity y x -Path "$PSScriptRoot/../reference/inputs/plain.csv" -Method Koenker
            $core = [AppDomain]::CurrentDomain.GetAssemblies() | Where-Object { $_.GetName().Name -eq 'HetTest.Core' }
            $results = [HetTest.HeteroskedasticityResult].Assembly.GetExportedTypes() |
                Where-Object Namespace -EQ HetTest

            (Get-Module HetTest).ExportedAliases.Values | ForEach-Object { "alias $($_.Name) $($_.Definition)" }
            foreach ($command in Get-Command -Module HetTest -CommandType Cmdlet) {
                "cmdlet $command $($command.OutputType)".TrimEnd()
                $command.Parameters.Values |
                    Where-Object Name -NotIn ([Management.Automation.Cmdlet]::CommonParameters) |
                    ForEach-Object { Format-Parameter $command $_ }
            }
            foreach ($type in $results) {
                $type.GetProperties() | ForEach-Object { "property $type.$($_.Name) $(Format-Type $_.PropertyType)" }
            }
            (TabExpansion2 'Test-Heteroskedasticity -Method ' 32).CompletionMatches |
                ForEach-Object { "method $($_.CompletionText)" }
            [Enum]::GetNames($core.GetType('HetTest.Core.ErrorId')) | ForEach-Object { "error $_" }
            $core.GetExportedTypes() | ForEach-Object { "type $_" }
        }

        $promised = Get-Content "$PSScriptRoot/surface.txt"
    }

    It 'is what surface.txt says' {
        Compare-Object $promised (Get-Surface) -CaseSensitive |
            ForEach-Object { "$($_.SideIndicator) $($_.InputObject)" } | Should -BeNullOrEmpty
    }

    It 'has every error id in the manual' {
        $manual = Get-Content "$PSScriptRoot/../../docs/scripts.md" -Raw -ErrorAction Stop
        $ids = $promised -match '^error ' -replace '^error '
        $ids | Where-Object { $manual -notmatch "``$_``" } | Should -BeNullOrEmpty
    }
}
