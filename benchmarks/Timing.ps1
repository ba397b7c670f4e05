# Times whole processes beside a peer, and prints their ratios.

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

function Format-Release([hashtable] $Contender) {
    $ours, $release, $start = $Contender, $Contender.Release, $Contender.Start |
        ForEach-Object { Get-Median $_.Runs.Seconds }
    '    the last release took {0:F2} s; less a start of {1:F2} s, this takes {2:F2} of its time (target {3})' -f
        $release, $start, (($ours - $start) / ($release - $start)), $Contender.Release.Target
}

function Compare-Process([string] $Title, [hashtable] $Peer, [hashtable[]] $Contenders, [int] $Rounds = $Runs) {
    # All run by turns, so that a slow spell of the machine hits each of them.
    $shown = @($Peer) + $Contenders
    $all = $shown + $shown.Release + $shown.Start | Where-Object { $_ }
    foreach ($round in 1..$Rounds) {
        foreach ($contender in $all) { $contender.Runs += @(Measure-Process $contender.Command) }
    }

    ''
    $Title
    foreach ($contender in $shown) {
        $seconds = Get-Median $contender.Runs.Seconds
        $line = '  {0,-32} {1,6:F2} s {2,5:F0} MB' -f $contender.Name, $seconds, (Get-Median $contender.Runs.Megabytes)
        $ratio = $seconds / (Get-Median $Peer.Runs.Seconds)
        if ($contender -ne $Peer) { $line += '  {0,5:F2} times the first' -f $ratio }
        if ($contender.Target) { $line += " (target $($contender.Target))" }
        $line
        if ($contender.Release) { Format-Release $contender }
    }
}
