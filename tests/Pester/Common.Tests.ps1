BeforeAll { . "$PSScriptRoot/Support.ps1" }

Describe 'Replacing a built or installed module' {
    BeforeEach {
        $parent = Join-Path $TestDrive "$(New-Guid) Ann's work [2026]"
        foreach ($name in 'current', 'staged') {
            New-EmptyFolder "$parent/$name"
            Set-Content -LiteralPath "$parent/$name/$name.dll" $name
        }
        function Get-FileName([string] $Folder) { (Get-ChildItem -LiteralPath $Folder -Force).Name }
    }

    It 'leaves only the new files' {
        Update-Folder "$parent/current" -From "$parent/staged"
        Get-FileName $parent | Should -Be current
        Get-FileName "$parent/current" | Should -Be staged.dll
    }

    It 'changes nothing when the <Locked> folder is locked' -ForEach @{ Locked = 'current' }, @{ Locked = 'staged' } {
        Mock Move-Folder {
            if ($Path.EndsWith("/$Locked")) { throw 'Access is denied.' }
            [IO.Directory]::Move($Path, $Destination)
        }
        { Update-Folder "$parent/current" -From "$parent/staged" } |
            Should -Throw '*is unchanged. Close every PowerShell*Access is denied.'
        Get-FileName $parent | Should -Be current, staged
        Get-FileName "$parent/current" | Should -Be current.dll
    }

    It 'succeeds with a warning when the old files can be moved but not deleted' {
        Mock Remove-Folder { throw 'Access is denied.' }
        $outcome = Get-Outcome { Update-Folder "$parent/current" -From "$parent/staged" }
        $outcome.Errors | Should -BeNullOrEmpty
        "$($outcome.Warnings)" | Should -Match 'still in use'
        Get-FileName "$parent/current" | Should -Be staged.dll
    }
}
