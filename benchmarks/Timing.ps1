# Times whole processes beside a peer, and prints their ratios.

function Get-Median([double[]] $Values) { @($Values | Sort-Object)[($Values.Count - 1) -shr 1] }

function New-Contender([string] $Name, [string] $Script, [double] $Target, [string] $Module = $ProjectRoot) {
    # A fresh PowerShell that runs a pipeline. The target is the most that its time may be, as a ratio to the peer's.
    $manifest = "$Module/HetTest.psd1".Replace("'", "''")
    $steps = @(
        '$ErrorActionPreference = "Stop"'
        '$ProgressPreference = $WarningPreference = "SilentlyContinue"'
        "Import-Module '$manifest'"
        "$Script | Out-Null"
    )
    @{ Name = $Name; Target = $Target; Command = @(Get-PowerShellCommand) + '-Command' + ($steps -join '; ') }
}

function New-RContender([string] $Name, [string[]] $Arguments) { @{ Name = $Name; Command = Get-RCommand $Arguments } }

function New-ReleaseContender([string] $Name, [string] $Script) {
    $folder = Get-ReleaseFolder
    if ($folder) { New-Contender "Release 1.0, $Name" $Script -Module $folder }
}

function Measure-Process([string[]] $Command) {
    # The child's time, and its peak memory as last seen before it exits.
    $program, $arguments = $Command
    $start = [Diagnostics.ProcessStartInfo]::new($program, [string[]] $arguments)
    $start.WorkingDirectory = $PWD.ProviderPath
    $clock = [Diagnostics.Stopwatch]::StartNew()
    $process = [Diagnostics.Process]::Start($start)
    $peak = 0.0
    while (-not $process.WaitForExit(50)) {
        $process.Refresh()
        $peak = [Math]::Max($peak, [double] $process.PeakWorkingSet64)
    }
    if ($process.ExitCode) { throw "Exit code $($process.ExitCode) from: $Command" }
    [pscustomobject] @{ Seconds = $clock.Elapsed.TotalSeconds; Megabytes = $peak / 1MB }
}

function Compare-Process([string] $Title, [hashtable] $Peer, [hashtable[]] $Contenders, [int] $Rounds = $Runs) {
    # All run by turns, so that a slow spell of the machine hits each of them. Without a peer there are no ratios.
    $all = @($Peer) + $Contenders | Where-Object { $_ }
    foreach ($round in 1..$Rounds) {
        foreach ($contender in $all) { $contender.Runs += @(Measure-Process $contender.Command) }
    }

    ''
    $Title
    foreach ($contender in $all) {
        $seconds = Get-Median $contender.Runs.Seconds
        $line = '  {0,-32} {1,6:F2} s {2,5:F0} MB' -f $contender.Name, $seconds, (Get-Median $contender.Runs.Megabytes)
        if ($Peer -and $contender -ne $Peer) {
            $line += '  {0,5:F2} times the first' -f ($seconds / (Get-Median $Peer.Runs.Seconds))
            if ($contender.Target) { $line += " (target $($contender.Target))" }
        }
        $line
    }
}
