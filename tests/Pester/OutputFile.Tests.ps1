BeforeAll {
    . "$PSScriptRoot/Support.ps1"

    function Export-To([string] $OutputPath, [string] $DataPath = 'data.csv', [bool] $Force = $true) {
        $call = @{ LiteralPath = $DataPath; OutputPath = $OutputPath; Force = $Force; Method = 'Koenker' }
        Get-Outcome { Export-HeteroskedasticityReport y x @call }
    }

    function New-Link([string] $Path, [string] $Target) {
        $null = [IO.File]::CreateSymbolicLink("$PWD/$Path", $Target)
    }

    function Assert-Written([hashtable] $Outcome, [string] $Path) {
        $Outcome.Errors | Should -BeNullOrEmpty
        Get-Content $Path -Raw | Should -Match '(?s)^<!doctype html>.*</html>\s*$'
    }
}

# On Windows, links need a privilege and files have no mode.
Describe 'A file that is written' -Skip:$IsWindows {
    BeforeEach {
        Push-Location (New-Item "$TestDrive/$(New-Guid)" -ItemType Directory)
        Copy-Item "$Inputs/plain.csv" data.csv
        $null = New-Item outer/inner -ItemType Directory
    }
    AfterEach {
        $leftOver = Get-ChildItem -Filter *.tmp -Force -Recurse
        Pop-Location
        $leftOver | Should -BeNullOrEmpty
    }

    It 'is never the data, through <Way>' -ForEach @(
        @{ Way = 'another spelling'; Output = './outer/../data.csv'; Prepare = {} }
        @{ Way = 'a link'; Output = 'link'; Prepare = { New-Link link data.csv } }
        @{ Way = 'two links'; Output = 'two'; Prepare = { New-Link one data.csv; New-Link two one } }
        @{ Way = 'a linked folder'; Output = 'here/data.csv'; Prepare = { New-Link here $PWD } }
        @{ Way = 'a hard link'; Output = 'hard'; Prepare = { ln data.csv hard } }
        @{
            Way = 'a link that climbs out of a linked folder'; Output = 'short/up'
            Prepare = { New-Link short outer/inner; New-Link outer/inner/up ../../data.csv }
        }
    ) {
        & $Prepare
        (Export-To $Output).Ids | Should -Be InvalidParameter
        (Export-To data.csv -DataPath $Output).Ids | Should -Be InvalidParameter
        Get-Content data.csv | Should -Be (Get-Content "$Inputs/plain.csv")
    }

    It 'may be a copy of the data with the same size and time' {
        Copy-Item data.csv copy.csv
        foreach ($file in Get-Item *.csv) { $file.LastWriteTimeUtc = [datetime] '2020-01-01' }
        Assert-Written (Export-To copy.csv) copy.csv
    }

    It 'goes through a link and keeps it, if its target is <_>' -ForEach 'new', 'old' {
        if ($_ -eq 'old') { Set-Content outer/target.html ('long ' * 100000) }
        New-Link short outer/inner
        New-Link outer/inner/link.html ../target.html
        Assert-Written (Export-To short/link.html -Force ($_ -eq 'old')) outer/target.html
        (Get-Item outer/inner/link.html).LinkTarget | Should -Be ../target.html
        (Export-To short/link.html -Force $false).Ids | Should -Be OutputExists
    }

    It 'keeps the mode <_>' -ForEach '600', '640', '666', '400' {
        Set-Content report.html old
        $mode = [IO.UnixFileMode] [Convert]::ToInt32($_, 8)
        [IO.File]::SetUnixFileMode("$PWD/report.html", $mode)
        Assert-Written (Export-To report.html) report.html
        [IO.File]::GetUnixFileMode("$PWD/report.html") | Should -Be $mode
    }

    It 'is left as it was when another program holds it' {
        Set-Content report.html old
        $lock = [IO.File]::Open("$PWD/report.html", 'Open', 'ReadWrite', 'None')
        try { (Export-To report.html).Ids | Should -Be CannotWrite } finally { $lock.Dispose() }
        Get-Content report.html | Should -Be old
    }

    It 'cannot be <What>' -ForEach @(
        @{ What = 'a linked folder'; Says = 'is a folder'; Prepare = { New-Link out outer } }
        @{ What = 'a link into nowhere'; Says = 'does not exist'; Prepare = { New-Link out nowhere/report.html } }
        @{ What = 'a loop of links'; Says = 'form a loop'; Prepare = { New-Link out out } }
        @{ What = 'a pipe'; Says = 'or a pipe'; Prepare = { mkfifo out } }
    ) {
        & $Prepare
        $outcome = Export-To out
        $outcome.Ids | Should -Be CannotWrite
        "$($outcome.Errors)" | Should -Match $Says
    }
}
