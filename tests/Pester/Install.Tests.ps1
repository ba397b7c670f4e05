# A home folder can be replaced by environment variables only outside Windows.
Describe 'A new user with an empty home folder' -Tag Install -Skip:$IsWindows {
    BeforeAll {
        . "$PSScriptRoot/Support.ps1"
        $packages = dotnet msbuild "$Root/src/HetTest.Core" -getProperty:NuGetPackageRoot -property:TargetFramework=net8.0
        $check = {
            $result = Import-Csv "$((Get-Command Test-Heteroskedasticity).Module.ModuleBase)/examples/delivery.csv" | Test-Heteroskedasticity Time Cases, Distance
            $folder = (Get-Module HetTest).ModuleBase
            '{0:F3} {1} {2} {3} {4}' -f $result.Statistic, $folder.StartsWith($HOME), (Get-Help Get-RegressionFit).examples.example.Count,
                ("$(Get-Help about_HetTest)" -match 'FIRST STEPS'), (Test-Path "$folder/THIRD-PARTY-NOTICES.md")
        }
    }
    BeforeEach {
        $folder = New-Item "$TestDrive/$(New-Guid)" -ItemType Directory
        $settings = @{ HOME = "$folder"; NUGET_PACKAGES = $packages; PSModulePath = $null; XDG_DATA_HOME = $null; XDG_CONFIG_HOME = $null; XDG_CACHE_HOME = $null; MSBUILDDISABLENODEREUSE = '1' }
        $saved = @{}
        foreach ($name in $settings.Keys) {
            $saved[$name] = [Environment]::GetEnvironmentVariable($name)
            Set-Item "Env:$name" $settings[$name]
        }
        Push-Location $folder
    }
    AfterEach {
        Pop-Location
        foreach ($name in $saved.Keys) { Set-Item "Env:$name" $saved[$name] }
    }

    It 'installs the package from a folder repository' {
        $output = Invoke-NewProcess "
            `$ErrorActionPreference = 'Stop'
            & '$Root/tools/New-Package.ps1' -Destination (New-Item repository -ItemType Directory)
            Register-PSResourceRepository Local -Uri ./repository -Trusted
            Install-PSResource HetTest -Repository Local"
        $LASTEXITCODE | Should -Be 0 -Because "$output"
        Invoke-NewProcess $check | Should -Be '4.352 True 3 True True'
    }

    It 'installs from a clone' {
        # The origin holds the working tree as it is now, less what git ignores.
        git init --quiet --bare --initial-branch main origin.git
        $git = "--git-dir=$folder/origin.git", "--work-tree=$Root", '-c', 'user.name=test', '-c', 'user.email=test@example.invalid'
        git -C $Root @git add --all
        git -C $Root @git commit --quiet --message snapshot
        git clone --quiet "file://$folder/origin.git" clone
        $output = Invoke-NewProcess './clone/build.ps1 -Install'
        $LASTEXITCODE | Should -Be 0 -Because "$output"
        Remove-Item clone -Recurse -Force
        Invoke-NewProcess $check | Should -Be '4.352 True 3 True True'
    }
}
