<#
.SYNOPSIS
Simulates how often 95% intervals cover the true slope, and how often tests at 5% reject a true hypothesis.

.DESCRIPTION
Prints the Markdown tables of docs/validation.md. The samples of one kind of data are the groups of one file.
#>
param(
    [int] $Samples = 1000,

    [ValidateSet('Independent', 'Proportional', 'Clustered', 'Serial', 'Tests', 'JointTests')]
    [string[]] $Table = @('Independent', 'Proportional', 'Clustered', 'Serial', 'Tests', 'JointTests')
)

$ErrorActionPreference = 'Stop'
Import-Module "$PSScriptRoot/../HetTest.psd1"
$studies = & "$PSScriptRoot/Get-InferenceStudy.ps1"

function Get-NormalSource([int] $Count) {
    # The same standard normal numbers at every call, by Box and Muller's transformation.
    $random = [Random]::new(2026)
    $values = [double[]]::new($Count)
    for ($i = 0; $i -lt $Count; $i++) {
        $radius = [Math]::Sqrt(-2 * [Math]::Log(1 - $random.NextDouble()))
        $values[$i] = $radius * [Math]::Cos(2 * [Math]::PI * $random.NextDouble())
    }
    , $values
}

function Write-Sample([hashtable] $Data, [string] $Path) {
    # Each row's error is its deviation times: an autoregression of its own draws, plus its cluster's draw.
    $rows = @(0..($Data.Rows - 1) | ForEach-Object { & $Data.Row $_ (($_ + 0.5) / $Data.Rows) })
    $normals = Get-NormalSource (2 * $rows.Count * $Samples)
    $persistence = [double] $Data.Persistence
    $lines = [Collections.Generic.List[string]] @('sample,x,z,level,cluster,y')
    for ($sample = 0; $sample -lt $Samples; $sample++) {
        $own = 2 * $rows.Count * $sample
        $shared = $own + $rows.Count
        $noise = $normals[$shared + $rows.Count - 1] / [Math]::Sqrt(1 - $persistence * $persistence)
        foreach ($row in $rows) {
            $draw = $normals[$own++]
            if ($Data.IsSkewed) { $draw = [Math]::Exp($draw) - [Math]::Exp(0.5) }
            $noise = $persistence * $noise + $draw
            $common = if ($null -ne $row.Cluster) { $normals[$shared + $row.Cluster] } else { 0 }
            $y = [double] $Data.Slope * $row.X + $row.Deviation * ($noise + $common)
            $lines.Add("$sample,$($row.X),$($row.Z),L$($row.Level),$($row.Cluster),$y")
        }
    }
    [IO.File]::WriteAllLines($Path, $lines)
}

function Measure-Call([hashtable] $Data, [hashtable] $Call, [string] $Path) {
    # A percentage of the samples that gave a result, and their share where some gave none.
    $parameters = @{ Path = $Path; Formula = $Data.Formula; GroupBy = 'sample' } + $Call
    $parameters += @{ WarningAction = 'SilentlyContinue'; ErrorAction = 'SilentlyContinue' }
    $parameters.Remove('Unwarned')
    if ($Data.Term) {
        $results = @(Test-RegressionHypothesis @parameters -Term $Data.Term)
        $hits = $results.Where({ $_.IsRejected -and -not ($Call.Unwarned -and $_.Note -match '-Covariance HC') })
    }
    else {
        $results = @(Get-RegressionFit @parameters | ForEach-Object { $_.Coefficients[1] })
        $hits = $results.Where({ $_.Lower -le [double] $Data.Slope -and $_.Upper -ge [double] $Data.Slope })
    }
    if ($results.Count -eq 0) { return '–' }
    $cell = (100 * $hits.Count / $results.Count).ToString('F1', [cultureinfo]::InvariantCulture)
    $answered = [Math]::Round(100 * $results.Count / $Samples)
    if ($answered -lt 100) { "$cell (of $answered%)" } else { $cell }
}

$file = [IO.Path]::GetTempFileName()
try {
    foreach ($study in $studies[$Table]) {
        "| $($study.Title) | $($study.Calls.Keys -join ' | ') |"
        '|---|' + '--:|' * $study.Calls.Count
        foreach ($data in $study.Data) {
            Write-Sample $data $file
            $cells = foreach ($call in $study.Calls.Values) { Measure-Call $data $call $file }
            "| $($data.Name) | $($cells -join ' | ') |"
        }
        ''
    }
}
finally {
    Remove-Item -LiteralPath $file
}
