<#
.SYNOPSIS
Simulates how often the report names the one server of forty that changed, and how often a healthy one. It prints the
figures of docs/cmdlets/Export-HeteroskedasticityReport.md.

.DESCRIPTION
Each server has 100 days, with a latency that rises in a straight line with a random load. A step comes on day 71.
#>
param([int] $Fleets = 25, [int] $Seed = 1)

$ErrorActionPreference = 'Stop'
$ProgressPreference = 'SilentlyContinue'
Import-Module "$PSScriptRoot/../HetTest.psd1"

Add-Type @'
using System;

public static class Fleet
{
    public static string Csv(Random random, string errors, string change)
    {
        double Normal() =>
            Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())) * Math.Cos(2 * Math.PI * random.NextDouble());
        double last = 0;
        double Error() => errors switch
        {
            "t3" => Normal() / Math.Sqrt((Math.Pow(Normal(), 2) - 2 * Math.Log(1 - random.NextDouble())) / 3),
            "skewed" => Math.Exp(0.7 * Normal()) - 1.28,
            "AR(1), 0.6" => last = 0.6 * last + 0.8 * Normal(),
            _ => Normal(),
        };
        double Changed(double error, int day, double load) => change switch
        {
            "level up by 2" => day < 70 ? error : error + 2,
            "level drifts by 3" => error + 0.03 * day,
            "spread times 3" => day < 70 ? error : 3 * error,
            _ => error * Math.Pow(5, load),
        };
        var csv = new System.Text.StringBuilder("Server,Day,Load,Latency\n");
        for (int row = 0; row < 4000; row++)
        {
            double load = random.NextDouble();
            double error = row < 100 ? Changed(Error(), row, load) : Error();
            double latency = 20 + 9 * load + error;
            csv.Append(FormattableString.Invariant($"web{row / 100},{row % 100},{load:F4},{latency:F3}\n"));
        }
        return csv.ToString();
    }
}
'@

$random = [Random]::new($Seed)
$stem = Join-Path ([IO.Path]::GetTempPath()) "fleet-$PID"
$call = @{ Path = "$stem.csv"; Formula = 'Latency ~ Load'; GroupBy = 'Server'; OrderBy = 'Day' }
$changes = 'level up by 2', 'level drifts by 3', 'spread times 3', 'spread 5 times along the load'

"| Errors | $($changes -join ' | ') | any healthy server |"
'|---|--:|--:|--:|--:|--:|'
foreach ($errors in 'normal', 't3', 'skewed', 'AR(1), 0.6') {
    $falseAlarms = 0
    $rates = foreach ($change in $changes) {
        $hits = 0
        foreach ($fleet in 1..$Fleets) {
            Set-Content -LiteralPath $call.Path ([Fleet]::Csv($random, $errors, $change))
            Export-HeteroskedasticityReport @call -OutputPath "$stem.html" -PlotLimit 1 -Force -WarningAction Ignore
            $page = Get-Content -LiteralPath "$stem.html" -Raw
            $named = @([regex]::Matches($page, '(?<=>)web\d+(?=(</a>)?</td><td><strong>)') | ForEach-Object Value)
            if ($named -contains 'web0') { $hits++ }
            if ($named -ne 'web0') { $falseAlarms++ }
        }
        '{0:0}%' -f (100 * $hits / $Fleets)
    }
    "| $errors | $($rates -join ' | ') | $('{0:0}%' -f (100 * $falseAlarms / $Fleets / $changes.Count)) |"
}
Remove-Item -LiteralPath "$stem.csv", "$stem.html"
