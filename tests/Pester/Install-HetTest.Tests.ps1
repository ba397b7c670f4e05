# A home folder can be replaced by environment variables only outside Windows.
Describe 'A new user with an empty home folder' -Tag Install -Skip:$IsWindows {
    BeforeAll {
        . "$PSScriptRoot/Support.ps1"
        $core = "$Root/src/HetTest.Core"
        $packages = dotnet msbuild $core -getProperty:NuGetPackageRoot -property:TargetFramework=net8.0

        function Assert-Installed {
            $json = Invoke-NewProcess {
                $folder = (Get-Command Test-Heteroskedasticity).Module.ModuleBase
                $result = Import-Csv "$folder/examples/delivery.csv" | Test-Heteroskedasticity Time Cases, Distance
                ConvertTo-Json @{
                    Folder    = $folder
                    Statistic = $result.Statistic
                    Examples  = @((Get-Help Get-RegressionFit).examples.example.code)
                    About     = "$(Get-Help about_HetTest)"
                }
            }
            $LASTEXITCODE | Should -Be 0 -Because "$json"
            $installed = $json | ConvertFrom-Json
            $installed.Folder | Should -BeLike "$folder*"
            [Math]::Round($installed.Statistic, 3) | Should -Be 4.352
            "$($installed.Examples)" | Should -Match 'Get-RegressionFit -|Get-RegressionFit \w'
            $installed.About | Should -Match 'FIRST STEPS'
            "$($installed.Folder)/THIRD-PARTY-NOTICES.md" | Should -Exist
        }
    }
    BeforeEach {
        $folder = New-Item "$TestDrive/$(New-Guid)" -ItemType Directory
        $settings = @{
            HOME                    = "$folder"
            NUGET_PACKAGES          = $packages
            PSModulePath            = $null
            XDG_DATA_HOME           = $null
            XDG_CONFIG_HOME         = $null
            XDG_CACHE_HOME          = $null
            MSBUILDDISABLENODEREUSE = '1'
        }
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
        Assert-Installed
    }

    It 'installs from a clone in a folder with an awkward name' {
        # The origin holds the working tree as it is now, less what git ignores.
        git init --quiet --bare --initial-branch main origin.git
        $author = '-c', 'user.name=test', '-c', 'user.email=test@example.invalid'
        $git = @("--git-dir=$folder/origin.git", "--work-tree=$Root") + $author
        git -C $Root @git add --all
        git -C $Root @git commit --quiet --message snapshot
        $clone = "Ann's work [2026]"
        git clone --quiet "file://$folder/origin.git" $clone
        $output = Invoke-NewProcess "& `"./$clone/build.ps1`" -Example -Package -Install"
        $LASTEXITCODE | Should -Be 0 -Because "$output"
        Remove-Item -LiteralPath $clone -Recurse -Force
        Assert-Installed
    }
}
