<#
.SYNOPSIS
Writes results.csv into the marked tables of docs/validation.md, and draws its power curves.
#>
$ErrorActionPreference = 'Stop'
$docs = "$PSScriptRoot/../docs"
$figures = Import-Csv "$PSScriptRoot/results.csv"

function Format-Grid([object[]] $Figures, [Collections.Specialized.OrderedDictionary] $Keys, [string[]] $Statistics, [switch] $ShowFailed) {
    # A Markdown table with a row for each combination of the keys, and cells of the form: ours (published).
    $headings = @($Keys.Keys) + $Statistics.Replace('*', '\*') + @(if ($ShowFailed) { 'No maximum' })
    "| $($headings -join ' | ') |"
    '|' + '--:|' * $headings.Count
    $rows = [ordered] @{}
    foreach ($figure in $Figures) { $rows[($Keys.Values | ForEach-Object { $figure.$_ }) -join ' | '] += @($figure) }
    foreach ($row in $rows.GetEnumerator()) {
        $cells = foreach ($statistic in $Statistics) {
            $figure = $row.Value | Where-Object Statistic -EQ $statistic
            $ours, $theirs = $figure.Percent, $figure.Published | ForEach-Object { if ($_) { ([double] $_).ToString('F1', [cultureinfo]::InvariantCulture) } else { '–' } }
            if ($figure.Published) { "$ours ($theirs)" } else { $ours }
        }
        "| $($row.Key) | $($cells -join ' | ') |" + $(if ($ShowFailed) { " $([Math]::Round(100 * $row.Value[0].Failed / $row.Value[0].Samples))% |" })
    }
}

function Select-Figure([string] $Study, [string] $Alpha = '*') { $figures | Where-Object { $_.Study -like $Study -and $_.Alpha -like $Alpha } }

$six = 'LR', 'LR*', 'LRm', 'LRm*', 'Lm', 'Lm*'
$tables = @{
    'Ferrari 1-3'   = Format-Grid (Select-Figure 'Ferrari [123]' 5) ([ordered] @{ Table = 'Study'; n = 'N'; k = 'K'; p = 'P' }) $six
    'Ferrari 4'     = Format-Grid (Select-Figure 'Ferrari 4' | Sort-Object { [int] $_.N }, { - [double] $_.Alpha }) ([ordered] @{ n = 'N'; Level = 'Alpha' }) $six[0..3]
    'Ferrari 5'     = Format-Grid (Select-Figure 'Ferrari 5') ([ordered] @{ k = 'K'; δ = 'Setting' }) $six[2, 3]
    'Simonoff size' = Format-Grid (Select-Figure 'Simonoff size') ([ordered] @{ n = 'N'; p = 'P' }) 'LR', 'Lm'
    'Simonoff null' = Format-Grid (Select-Figure 'Simonoff *' | Where-Object Setting -EQ '0') ([ordered] @{ Errors = 'Study' }) 'LR', 'Lm', 'S', 'Sm', 'S*', 'Sm*'
    'Aubin'         = Format-Grid (Select-Figure 'Aubin *' 5 | Sort-Object Study -Stable) ([ordered] @{ Table = 'Study'; n = 'N'; θ = 'Setting' }) 'w', 'w*' -ShowFailed
    'Yu'            = Format-Grid (Select-Figure 'Yu') ([ordered] @{ n = 'N'; Errors = 'Setting' }) 'QLR1', 'QLR2', 'QLR3', 'S', 'S*'
}
$page = Get-Content "$docs/validation.md" -Raw
foreach ($name in $tables.Keys) {
    $table = $tables[$name] -replace '^\| (Ferrari|Aubin|Simonoff) ', '| ' -join "`n"
    $page = $page -replace "(?s)(?<=<!-- $name -->\n).*?(?=<!-- end -->)", { "$table`n" }
}
Set-Content "$docs/validation.md" $page -NoNewline

Add-Type -Path "$PSScriptRoot/../bin/net8.0/Dependencies/OxyPlot.dll"
foreach ($errors in 'Normal', 'Uniform', 'StudentT') {
    $model = [OxyPlot.PlotModel] @{ Title = "$($errors -replace 'StudentT', 't₃') errors"; TitleFontSize = 14; DefaultFont = 'sans-serif'; Background = [OxyPlot.OxyColors]::White; Culture = [cultureinfo]::InvariantCulture }
    $model.Axes.Add([OxyPlot.Axes.LinearAxis] @{ Position = 'Bottom'; Title = 'δ'; MajorStep = 0.2; MaximumPadding = 0.03 })
    $model.Axes.Add([OxyPlot.Axes.LinearAxis] @{ Position = 'Left'; Title = 'Rejections, %'; Minimum = 0; Maximum = 100; MajorStep = 25; AxisTitleDistance = 10 })
    $model.Legends.Add([OxyPlot.Legends.Legend] @{ LegendPosition = 'BottomRight'; LegendLineSpacing = 6 })
    foreach ($line in ('Lm', '#1D242C', 'Solid'), ('Sm', '#1F5FA8', 'Solid'), ('S', '#1F5FA8', 'Dash'), ('Sm*', '#C2410C', 'Solid'), ('S*', '#C2410C', 'Dash')) {
        $series = [OxyPlot.Series.LineSeries] @{ Title = $line[0]; Color = [OxyPlot.OxyColor]::Parse($line[1]); LineStyle = $line[2] }
        Select-Figure "Simonoff $errors" | Where-Object Statistic -EQ $line[0] | ForEach-Object { $series.Points.Add([OxyPlot.DataPoint]::new($_.Setting, $_.Percent)) }
        $model.Series.Add($series)
    }
    ([OxyPlot.SvgExporter] @{ Width = 280; Height = 280; IsDocument = $false }).ExportToString($model) | Set-Content "$docs/images/power-$($errors.ToLowerInvariant()).svg"
}
