<#
.SYNOPSIS
Prints, as a Markdown table, how often the 95% limits of Measure-Spread hold, beside the Wald limits of a REML fit.

.PARAMETER Design
Keeps only the designs whose names match this.
#>
param([int] $Samples = 1000, [string] $Design = '')

$ErrorActionPreference = 'Stop'
$ProgressPreference = 'SilentlyContinue'
Import-Module "$PSScriptRoot/../HetTest.psd1"

Add-Type @'
using System;
using System.IO;

// Writes many samples as the groups of one file. A, B, C and D are a factorial at -1 and 1, and x runs from -1 to 1.
// So does z, which has the sign of C.
public static class SpreadSamples
{
    // The standard deviation grows by the first ratio as C or x goes from -1 to 1, and by the second with D.
    public static void Write(string path, int samples, int rows, string term, double ratio, double other, string shape)
    {
        Random random = new Random(rows + (int)(100 * ratio + 1000 * other) + 7 * shape.Length);
        double Exponential() => -Math.Log(1 - random.NextDouble());
        double Normal() => Math.Sqrt(2 * Exponential()) * Math.Cos(2 * Math.PI * random.NextDouble());
        double Error(bool isTypo) => shape switch
        {
            "t3" => Normal() / Math.Sqrt((2 * Exponential() + Math.Pow(Normal(), 2)) / 3),
            "lognormal" => Math.Exp(Normal()) - Math.Sqrt(Math.E),
            _ => Normal() + (shape == "typo" && isTypo ? 12 : 0),
        };

        using StreamWriter file = new StreamWriter(path);
        file.WriteLine("sample,C,D,A,B,x,z,y");
        for (int sample = 0; sample < samples; sample++)
        {
            int typo = random.Next(rows);
            for (int i = 0; i < rows; i++)
            {
                int Level(int bit) => 2 * (i >> bit & 1) - 1;
                double x = 2 * random.NextDouble() - 1;
                double deviation = Math.Pow(ratio, (term == "x" ? x : Level(0)) / 2) * Math.Pow(other, Level(1) / 2.0);
                double y = deviation * Error(i == typo);
                string factors = $"{Level(0)},{Level(1)},{Level(2)},{Level(3)}";
                file.WriteLine(FormattableString.Invariant($"{sample},{factors},{x},{Level(0) * Math.Abs(x)},{y}"));
            }
        }
    }
}
'@

$designs = @(
    @{ Name = 'Two groups'; Formula = 'y ~ C'; Term = 'C'; Ratio = 1; Other = 1 }
    @{ Name = 'Two groups'; Formula = 'y ~ C'; Term = 'C'; Ratio = 3; Other = 1 }
    @{ Name = 'A line'; Formula = 'y ~ x'; Term = 'x'; Ratio = 1; Other = 1 }
    @{ Name = 'A line'; Formula = 'y ~ x'; Term = 'x'; Ratio = 3; Other = 1 }
    @{ Name = 'A line, and a step halfway'; Formula = 'y ~ z'; Term = 'z'; Ratio = 3; Other = 1 }
    @{ Name = 'A factorial'; Formula = 'y ~ A * B | C'; Term = 'C'; Ratio = 1; Other = 1 }
    @{ Name = 'A factorial, and D triples the spread'; Formula = 'y ~ A * B | C + D'; Term = 'C'; Ratio = 1; Other = 3 }
    @{ Name = 'A factorial, and D triples the spread'; Formula = 'y ~ A * B | C + D'; Term = 'C'; Ratio = 2; Other = 3 }
)
$cases = @(16, 'normal'), @(40, 'normal'), @(200, 'normal'), @(40, 't3'), @(40, 'lognormal'), @(40, 'typo')
$cases += @(200, 't3'), @(200, 'lognormal')

function Format-Share([bool[]] $Holds) {
    (100 * @($Holds -eq $true).Count / $Holds.Count).ToString('F1', [cultureinfo]::InvariantCulture)
}

function Measure-Coverage([hashtable] $Truth, [int] $Rows, [string] $Shape) {
    [SpreadSamples]::Write($file, $Samples, $Rows, $Truth.Term, $Truth.Ratio, $Truth.Other, $Shape)
    $model = @{ LiteralPath = $file; Formula = $Truth.Formula; GroupBy = 'sample'; WarningAction = 'Ignore' }
    $ours = foreach ($effect in (Measure-Spread @model).Effects.Where({ $_.Term -eq $Truth.Term })) {
        $from, $to = $effect.From, $effect.To | ForEach-Object { $Truth.Term -eq 'z' ? [Math]::Sign($_) : $_ }
        $ratio = [Math]::Pow($Truth.Ratio, ($to - $from) / 2)
        $effect.Lower -le $ratio -and $ratio -le $effect.Upper
    }

    # A sample whose likelihood has no maximum has no Wald limits.
    $fits = Get-RegressionFit @model -Estimator Reml -ErrorAction Ignore
    $wald = foreach ($slope in $fits.VarianceCoefficients.Where({ $_.Term -eq $Truth.Term })) {
        $slope.Lower -le [Math]::Log($Truth.Ratio) -and [Math]::Log($Truth.Ratio) -le $slope.Upper
    }
    "$(Format-Share $ours) ($(Format-Share $wald))"
}

$file = [IO.Path]::GetTempFileName()
try {
    "| Design | Formula | Ratio | $($cases.ForEach({ $_ -join ', ' }) -join ' | ') |"
    '|---|---|' + '--:|' * (1 + $cases.Count)
    foreach ($truth in $designs.Where({ $_.Name -match $Design })) {
        $cells = foreach ($case in $cases) { Measure-Coverage $truth @case }
        "| $($truth.Name) | ``$($truth.Formula.Replace('|', '\|'))`` | $($truth.Ratio) | $($cells -join ' | ') |"
    }
} finally {
    Remove-Item -LiteralPath $file
}
