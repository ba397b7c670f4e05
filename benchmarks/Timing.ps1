# Times whole processes beside a peer, and gives their ratios as rows of a Markdown table.

function Get-Median([double[]] $Values) { @($Values | Sort-Object)[($Values.Count - 1) -shr 1] }

function New-PowerShellCommand([string] $Script, [string] $Module) {
    $steps = @(
        '$ErrorActionPreference = "Stop"'
        '$ProgressPreference = $WarningPreference = "SilentlyContinue"'
        if ($Module) { "Import-Module '$("$Module/HetTest.psd1".Replace("'", "''"))'" }
        $Script
    )
    @(Get-PowerShellCommand) + '-Command' + ($steps -join '; ')
}

function New-Contender([string] $Name, [string] $Script, [double] $Target, [double] $OfRelease, [switch] $Print) {
    # A fresh PowerShell that runs a pipeline. Its time should be at most Target times the peer's, and, less
    # PowerShell's own start, at most OfRelease times the last release's.
    if (-not $Print) { $Script += ' | Out-Null' }
    $contender = @{ Name = $Name; Target = $Target; Command = New-PowerShellCommand $Script $ProjectRoot }
    if ($OfRelease -and ($folder = Get-ReleaseFolder)) {
        $contender.Release = @{ Target = $OfRelease; Command = New-PowerShellCommand $Script $folder }
        $contender.Start = @{ Command = New-PowerShellCommand '$null' }
    }
    $contender
}

function New-RContender([string] $Name, [string[]] $Arguments) { @{ Name = $Name; Command = Get-RCommand $Arguments } }

function Measure-Process([string[]] $Command) {
    # The child's time, and its peak memory as last seen before it exits.
    $program, $arguments = $Command
    $start = [Diagnostics.ProcessStartInfo]::new($program, [string[]] $arguments)
    $start.WorkingDirectory = $PWD.ProviderPath
    $start.RedirectStandardOutput = $true
    $clock = [Diagnostics.Stopwatch]::StartNew()
    $process = [Diagnostics.Process]::Start($start)
    $null = $process.StandardOutput.ReadToEndAsync()
    $peak = 0.0
    while (-not $process.WaitForExit(50)) {
        $process.Refresh()
        $peak = [Math]::Max($peak, [double] $process.PeakWorkingSet64)
    }
    if ($process.ExitCode) { throw "Exit code $($process.ExitCode) from: $Command" }
    [pscustomobject] @{ Seconds = $clock.Elapsed.TotalSeconds; Megabytes = $peak / 1MB }
}

function Format-Row([string[]] $Cells) { "| $($Cells -join ' | ') |" }

function Format-Ratio([double] $Ratio, [double] $Target, [string] $Format = 'F2') {
    $Ratio.ToString($Format) + $(if ($Target) { " (target $Target)" })
}

function Format-Release([hashtable] $Contender) {
    $ours, $release, $start = $Contender, $Contender.Release, $Contender.Start |
        ForEach-Object { Get-Median $_.Runs.Seconds }
    Format-Ratio (($ours - $start) / ($release - $start)) $Contender.Release.Target
}

function Compare-Process([string] $Title, [hashtable] $Peer, [hashtable[]] $Contenders, [int] $Rounds = $Runs) {
    # All run by turns, so that a slow spell of the machine hits each of them.
    $shown = @($Peer) + $Contenders
    $all = $shown + $shown.Release + $shown.Start | Where-Object { $_ }
    foreach ($round in 1..$Rounds) {
        foreach ($contender in $all) { $contender.Runs += @(Measure-Process $contender.Command) }
    }

    foreach ($contender in $shown) {
        $seconds = Get-Median $contender.Runs.Seconds
        $ratio = Format-Ratio ($seconds / (Get-Median $Peer.Runs.Seconds)) $contender.Target
        Format-Row @(
            if ($contender -eq $Peer) { $Title } else { '' }
            $contender.Name
            '{0:F2} s' -f $seconds
            '{0:N0} MB' -f (Get-Median $contender.Runs.Megabytes)
            if ($contender -eq $Peer) { '' } else { $ratio }
            if ($contender.Release) { Format-Release $contender }
        )
    }
}
