<#
.SYNOPSIS
Prints, as Markdown tables, the false alarms and coverage of Compare-Category, and what Compare-VarianceModel chooses.
#>
param([int] $Samples = 2000)

$ErrorActionPreference = 'Stop'
$ProgressPreference = 'SilentlyContinue'
Import-Module "$PSScriptRoot/../HetTest.psd1"

Add-Type @'
using System;
using System.IO;

// Writes many samples as the groups of one file. Their errors have mean 0.
public static class SimulatedFile
{
    private static readonly Random Source = new Random(1);

    public static void Write(string path, int samples, double[] x, double slope, double[] deviations, string shape)
    {
        using StreamWriter file = new StreamWriter(path);
        file.WriteLine("sample,x,y");
        for (int sample = 0; sample < samples; sample++)
        {
            for (int i = 0; i < x.Length; i++)
            {
                double y = 1 + slope * x[i] + deviations[i] * Error(shape);
                file.WriteLine(FormattableString.Invariant($"{sample},{x[i]},{y}"));
            }
        }
    }

    private static double Error(string shape) => shape switch
    {
        "normal" => Normal(),
        "skewed" => Exponential() - 1,
        _ => Normal() / Math.Sqrt((2 * Exponential() + Math.Pow(Normal(), 2)) / 3),
    };

    private static double Exponential() => -Math.Log(1 - Source.NextDouble());

    private static double Normal() => Math.Sqrt(2 * Exponential()) * Math.Cos(2 * Math.PI * Source.NextDouble());
}
'@

function Format-Share([object[]] $Results, [scriptblock] $Test) {
    (100 * $Results.Where($Test).Count / $Results.Count).ToString('F1', [cultureinfo]::InvariantCulture)
}

function Measure-Categories([int[]] $Sizes, [double[]] $Deviations, [string] $Shape) {
    $levels = foreach ($level in 0..($Sizes.Count - 1)) { @($level) * $Sizes[$level] }
    [SimulatedFile]::Write($file, $Samples, $levels, 0, $Deviations[$levels], $Shape)
    $results = Compare-Category y x -Path $file -GroupBy sample -WarningAction Ignore
    $hasEqualSpreads = @($Deviations | Select-Object -Unique).Count -eq 1
    $cells = @(
        $Sizes -join ', '
        $Deviations -join ', '
        $Shape
        Format-Share $results { $_.PValue -le 0.05 }
        Format-Share $results { $_.PValue -le 0.05 -and -not $_.Note }
        Format-Share $results { -not ($_.Pairs.Lower -gt 0 -or $_.Pairs.Upper -lt 0) }
        if ($hasEqualSpreads) { Format-Share $results { $_.SpreadPValue -le 0.05 } } else { '' }
        if ($hasEqualSpreads) { Format-Share $results { $_.Pairs.SpreadPValue -le 0.05 } } else { '' }
    )
    "| $($cells -join ' | ') |"
}

function Measure-Ranking([string] $Name, [double[]] $X, [scriptblock] $Deviation, [string] $Shape = 'normal') {
    [SimulatedFile]::Write($file, $Samples / 4, $X, 2, @($X | ForEach-Object $Deviation), $Shape)
    $best = Compare-VarianceModel y x -Path $file -GroupBy sample -WarningAction Ignore |
        Where-Object AicDifference -EQ 0
    $shares = foreach ($function in 'Constant', 'Exponential', 'Power', 'Linear') {
        Format-Share $best { $_.VarianceFunction -eq $function }
    }
    "| $Name | $($X.Count) | $($shares -join ' | ') | $(Format-Share $best { $_.Finding -match 'changes\.' }) |"
}

$file = (New-TemporaryFile).FullName
try {
    '| Rows | Standard deviations | Errors | Welch false alarms, % | With no note, % | ' +
    'All limits cover, % | Spread false alarms, % | In any pair, % |'
    '|---|---|---|---:|---:|---:|---:|---:|'
    foreach ($shape in 'normal', 't₃', 'skewed') {
        Measure-Categories 10, 10, 10, 10 1, 1, 1, 1 $shape
        Measure-Categories 6, 12, 40 1, 1, 1 $shape
        Measure-Categories 6, 12, 40 4, 2, 1 $shape
        Measure-Categories 30, 60, 100 4, 2, 1 $shape
    }
    Measure-Categories 3, 3, 3, 3, 3, 3 1, 1, 1, 1, 1, 1 normal
    Measure-Categories 2, 12, 40 4, 2, 1 normal
    ''
    '| True standard deviation | Rows | Constant first, % | Exponential | Power | Linear | Finds a change, % |'
    '|---|---:|---:|---:|---:|---:|---:|'
    $standards = 1, 2, 5, 10, 20, 50, 100
    Measure-Ranking '0.05 x, for x from 1 to 100' ($standards * 2) { 0.05 * $_ }
    Measure-Ranking '0.05 x, for x from 1 to 100' ($standards * 5) { 0.05 * $_ }
    Measure-Ranking 'exp(x/30)' (1..60) { [Math]::Exp($_ / 30) }
    foreach ($shape in 'normal', 't₃', 'skewed') { Measure-Ranking "constant, $shape errors" (1..60) { 1 } $shape }
} finally {
    Remove-Item -LiteralPath $file
}
