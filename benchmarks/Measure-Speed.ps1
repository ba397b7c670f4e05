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

function Measure-Process([scriptblock] $Start) {
    # The median of three fresh processes, each of which prints its own peak memory.
    $runs = 1..3 | ForEach-Object { $clock = [Diagnostics.Stopwatch]::StartNew(); @{ Megabytes = [double] (& $Start); Seconds = $clock.Elapsed.TotalSeconds } }
    [pscustomobject] @{ Seconds = Get-Median $runs.Seconds; Megabytes = Get-Median $runs.Megabytes }
}

function Measure-Script([string] $Script) {
    $whole = "`$ErrorActionPreference = 'Stop'; Import-Module '$ProjectRoot/HetTest.psd1'; `$null = $Script; [Diagnostics.Process]::GetCurrentProcess().PeakWorkingSet64 / 1MB"
    Measure-Process { Invoke-Program (@(Get-PowerShellCommand) + '-Command' + $whole) | Select-Object -Last 1 }
}

function Write-Comparison([string] $Name, [psobject] $Ours, [string] $PeerName, [psobject] $Peer) {
    '{0,-34} {1,6:F2} s {2,4:F0} MB | {3,-24} {4,6:F2} s {5,5:F0} MB | time ratio {6:F2}' -f
        $Name, $Ours.Seconds, $Ours.Megabytes, $PeerName, $Peer.Seconds, $Peer.Megabytes, ($Peer.Seconds / $Ours.Seconds)
}

if ('Replicates' -in $Part) {
    'One replicate of the default test at k = 5, random draws included, against one statmod::remlscore fit'
    foreach ($size in (35, 2), (100, 2), (1000, 2), (35, 8)) {
        $n, $p = $size
        $random = [Random]::new(1)
        $path = "$folder/design.csv"
        @('x1,x2,x3,x4,x5,x6,x7,x8,y'; 1..$n | ForEach-Object { (1..9 | ForEach-Object { "$($random.NextDouble())" }) -join ',' }) | Set-Content $path
        $replicates = [int] (4e7 / $n / $p)
        $call = @{ Path = $path; Response = 'y'; Predictor = 'x1', 'x2', 'x3', 'x4'; VariancePredictor = 1..$p | ForEach-Object { "x$_" }; PValueMethod = 'MonteCarlo'; Replicates = $replicates }
        $one, $two = 1, 2 | ForEach-Object { $threads = $_; (Measure-Seconds { Test-Heteroskedasticity @call -ThrottleLimit $threads }) / $replicates }
        $peer = [double] (Invoke-R fit $path $p)
        'n = {0,4}, p = {1}: {2,6:F2} us, R {3,6:F0} us, ratio {4,5:F0}; two threads {5:F2} times one' -f $n, $p, ($one * 1e6), ($peer * 1e6), ($peer / $one), ($one / $two)
    }
    $delivery = "Test-Heteroskedasticity -Path '$ProjectRoot/examples/delivery.csv' Time Cases, Distance"
    'A fresh process: empty {0:F2} s, one test {1:F2} s, with 9,999 replicates {2:F2} s' -f
        (Measure-Script 0).Seconds, (Measure-Script $delivery).Seconds, (Measure-Script "$delivery -PValueMethod MonteCarlo").Seconds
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
    $test = 'Test-Heteroskedasticity y x1, x2, x3, x4, x5'
    $default = Measure-Script "$test -Path '$million'"
    'Whole processes, 1,000,000 rows of 6 columns unless said otherwise'
    Write-Comparison 'Koenker by -Path' (Measure-Script "$test -Path '$million' -Method Koenker") 'fread + bptest' (Measure-Process { Invoke-R koenker $million })
    Write-Comparison 'Default test by -Path' $default 'fread + remlscore' (Measure-Process { Invoke-R reml $million })
    Write-Comparison 'Default test by pipeline' (Measure-Script "Import-Csv '$million' | $test") 'Import-Csv | Out-Null' (Measure-Script "Import-Csv '$million' | Out-Null")
    Write-Comparison 'Default test, 100,000 rows' (Measure-Script "$test -Path '$tenth'") 'ten times the rows' $default
    Write-Comparison '10,000 groups of 30 rows' (Measure-Script "$test -Path '$grouped' -GroupBy g -ErrorAction Ignore") 'the same rows ungrouped' (Measure-Script "$test -Path '$grouped'")
}

if ('Kernels' -in $Part) { Invoke-Dotnet run --project "$PSScriptRoot/HetTest.Kernels" --configuration Release }
