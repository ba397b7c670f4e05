<#
.SYNOPSIS
Measures HetTest beside its peers in one run, and prints the ratios that docs/performance.md reports.
#>
param([ValidateSet('Replicates', 'Quasi', 'Large', 'Kernels')] [string[]] $Part = ('Replicates', 'Quasi', 'Large', 'Kernels'))

$ErrorActionPreference = 'Stop'
. "$PSScriptRoot/../tools/Common.ps1"
if (-not (Get-Command Rscript -ErrorAction Ignore)) {
    throw 'The benchmarks compare with R. On Debian: apt-get install r-cran-lmtest r-cran-statmod r-cran-data.table'
}
Import-Module "$ProjectRoot/HetTest.psd1"
$ProgressPreference = $WarningPreference = 'SilentlyContinue'
$folder = New-Item "$ProjectRoot/artifacts/benchmarks" -ItemType Directory -Force

function Invoke-R { Invoke-Program (@('Rscript', "$PSScriptRoot/peer.R") + $args) | Select-Object -Last 1 }

function Get-Median([double[]] $Values) { ($Values | Sort-Object)[($Values.Count - 1) -shr 1] }

function Measure-Seconds([scriptblock] $Work) { Get-Median (1..5 | ForEach-Object { (Measure-Command $Work).TotalSeconds }) }

function Get-ScriptCommand([string] $Script) {
    @(Get-PowerShellCommand) + '-Command' + "`$ProgressPreference = 'Ignore'; Import-Module '$ProjectRoot/HetTest.psd1'; `$null = $Script"
}

function Measure-Process([string[]] $Command) {
    # The child's time, and its peak memory as last seen before it exits.
    $clock = [Diagnostics.Stopwatch]::StartNew()
    $process = [Diagnostics.Process]::Start($Command[0], [string[]] ($Command | Select-Object -Skip 1))
    $peak = 0
    while (-not $process.WaitForExit(100)) { $process.Refresh(); $peak = [Math]::Max($peak, [double] $process.PeakWorkingSet64) }
    if ($process.ExitCode) { throw "Exit code $($process.ExitCode) from: $Command" }
    [pscustomobject] @{ Seconds = $clock.Elapsed.TotalSeconds; Megabytes = $peak / 1MB }
}

function Compare-Process([string] $Name, [string] $Script, [string] $PeerName, [string[]] $PeerCommand) {
    # Medians of five runs, taken by turns so that a slow spell of the machine hits both sides.
    $runs = 1..5 | ForEach-Object { @{ Ours = Measure-Process (Get-ScriptCommand $Script); Peer = Measure-Process $PeerCommand } }
    $ours, $peer = (Get-Median $runs.Ours.Seconds), (Get-Median $runs.Peer.Seconds)
    '{0,-27} {1,5:F2} s {2,4:F0} MB | {3,-24} {4,5:F2} s {5,5:F0} MB | time ratio {6:F2}' -f
        $Name, $ours, (Get-Median $runs.Ours.Megabytes), $PeerName, $peer, (Get-Median $runs.Peer.Megabytes), ($peer / $ours)
}

if ('Replicates' -in $Part) {
    'One replicate of the default test at k = 5, random draws included, against one statmod::remlscore fit'
    foreach ($size in (35, 2), (100, 2), (1000, 2), (35, 8)) {
        $n, $p = $size
        $random = [Random]::new(1)
        $path = "$folder/design.csv"
        @('x1,x2,x3,x4,x5,x6,x7,x8,y'; 1..$n | ForEach-Object { (1..9 | ForEach-Object { "$($random.NextDouble())" }) -join ',' }) | Set-Content $path
        # Runs of over a second, since .NET spends part of a processor on recompiling PowerShell itself in the background.
        $replicates = [int] (1.5e8 / $n / $p)
        $call = @{ Path = $path; Response = 'y'; Predictor = 'x1', 'x2', 'x3', 'x4'; VariancePredictor = 1..$p | ForEach-Object { "x$_" }; PValueMethod = 'MonteCarlo'; Replicates = $replicates }
        $rounds = 1..5 | ForEach-Object {
            $one, $two = 1, 2 | ForEach-Object { $threads = $_; (Measure-Command { Test-Heteroskedasticity @call -ThrottleLimit $threads }).TotalSeconds / $replicates }
            @{ One = $one; Two = $two; Peer = [double] (Invoke-R fit $path $p) }
        }
        $one, $two, $peer = 'One', 'Two', 'Peer' | ForEach-Object { Get-Median $rounds.$_ }
        'n = {0,4}, p = {1}: {2,6:F2} us, R {3,6:F0} us, ratio {4,5:F0}; two threads {5:F2} times one' -f $n, $p, ($one * 1e6), ($peer * 1e6), ($peer / $one), ($one / $two)
    }
    $delivery = "Test-Heteroskedasticity -Path '$ProjectRoot/examples/delivery.csv' Time Cases, Distance"
    Compare-Process 'First call, Monte Carlo' "$delivery -PValueMethod MonteCarlo" 'start-up and import only' (Get-ScriptCommand 0)
}

if ('Quasi' -in $Part) {
    $call = @{ Path = "$ProjectRoot/examples/cats.csv"; Response = 'Bwt'; Predictor = 'Hwt'; ThrottleLimit = 1 }
    $one = Measure-Seconds { Test-Heteroskedasticity @call -Method ExtendedQuasiLikelihoodRatio }
    $three = Measure-Seconds { Test-Heteroskedasticity @call -Method QuasiLikelihoodRatio, ModifiedQuasiLikelihoodRatio, ExtendedQuasiLikelihoodRatio }
    $peer = [double] (Invoke-R bptest $call.Path)
    'Quasi-likelihood on cats, 999 replicates, one thread: one test {0:F3} s, three {1:F3} s, 999 bptest calls {2:F3} s, ratio {3:F1}' -f $one, $three, $peer, ($peer / $three)
}

if ('Large' -in $Part) {
    $tenth, $million, $grouped = 'tenth', 'million', 'grouped' | ForEach-Object { "$folder/$_.csv" }
    Invoke-R generate $tenth 100000
    Invoke-R generate $million 1000000
    Invoke-R generate $grouped 300000 grouped
    $test = 'Test-Heteroskedasticity y x1, x2, x3, x4, x5 -WarningAction Ignore'
    'Whole processes, 1,000,000 rows of 6 columns unless said otherwise'
    Compare-Process 'Koenker by -Path' "$test -Path '$million' -Method Koenker" 'fread + bptest' ('Rscript', "$PSScriptRoot/peer.R", 'koenker', $million)
    Compare-Process 'Default test by -Path' "$test -Path '$million'" 'fread + remlscore' ('Rscript', "$PSScriptRoot/peer.R", 'reml', $million)
    Compare-Process 'Default test by pipeline' "Import-Csv '$million' | $test" 'Import-Csv | Out-Null' (Get-ScriptCommand "Import-Csv '$million' | Out-Null")
    Compare-Process 'Default test, 100,000 rows' "$test -Path '$tenth'" 'ten times the rows' (Get-ScriptCommand "$test -Path '$million'")
    Compare-Process '10,000 groups of 30 rows' "$test -Path '$grouped' -GroupBy g" 'the same rows ungrouped' (Get-ScriptCommand "$test -Path '$grouped'")
}

if ('Kernels' -in $Part) { Invoke-Dotnet run --project "$PSScriptRoot/HetTest.Kernels" --configuration Release }
