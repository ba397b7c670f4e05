<#
.SYNOPSIS
Writes results.csv into the marked tables of docs/published-studies.md, and draws its power curves.
#>
$ErrorActionPreference = 'Stop'
$docs = "$PSScriptRoot/../docs"
$figures = Import-Csv -LiteralPath "$PSScriptRoot/results.csv"

function Select-Figure([string] $Study, [string] $Alpha = '*') {
    $figures | Where-Object { $_.Study -like $Study -and $_.Alpha -like $Alpha }
}

function Format-Percent([string] $Percent) {
    if ($Percent) { ([double] $Percent).ToString('F1', [cultureinfo]::InvariantCulture) } else { '–' }
}

function Format-Grid([Collections.IDictionary] $Keys, [string[]] $Statistics, [switch] $ShowFailed) {
    # The figures that are piped in as a Markdown table, with a row for each combination of the keys.
    # Its cells have the form: ours (published).
    $rows = [ordered] @{}
    foreach ($figure in $input) {
        $label = ($Keys.Values | ForEach-Object { $figure.$_ }) -join ' | '
        $rows[$label] += @($figure)
    }
    $headings = @($Keys.Keys) + $Statistics.Replace('*', '\*') + @(if ($ShowFailed) { 'No maximum' })
    "| $($headings -join ' | ') |"
    '|' + '--:|' * $headings.Count
    foreach ($row in $rows.GetEnumerator()) {
        $cells = foreach ($statistic in $Statistics) {
            $figure = $row.Value | Where-Object Statistic -EQ $statistic
            $ours = Format-Percent $figure.Percent
            if ($figure.Published) { "$ours ($(Format-Percent $figure.Published))" } else { $ours }
        }
        if ($ShowFailed) { $cells += "$([Math]::Round(100 * $row.Value[0].Failed / $row.Value[0].Samples))%" }
        "| $($row.Key) | $($cells -join ' | ') |"
    }
}

function New-PowerPlot([string] $Errors) {
    $plot = [OxyPlot.PlotModel] @{
        Title         = "$($Errors -replace 'StudentT', 't₃') errors"
        TitleFontSize = 14
        DefaultFont   = 'sans-serif'
        Background    = [OxyPlot.OxyColors]::White
        Culture       = [cultureinfo]::InvariantCulture
    }
    $across = @{ Position = 'Bottom'; Title = 'δ'; MajorStep = 0.2; MaximumPadding = 0.03 }
    $up = @{ Position = 'Left'; Title = 'Rejections, %'; AxisTitleDistance = 10 }
    $percentScale = @{ Minimum = 0; Maximum = 100; MajorStep = 25 }
    $plot.Axes.Add([OxyPlot.Axes.LinearAxis] $across)
    $plot.Axes.Add([OxyPlot.Axes.LinearAxis] ($up + $percentScale))
    $plot.Legends.Add([OxyPlot.Legends.Legend] @{ LegendPosition = 'BottomRight'; LegendLineSpacing = 6 })

    $blue = [OxyPlot.OxyColor]::Parse('#1F5FA8')
    $orange = [OxyPlot.OxyColor]::Parse('#C2410C')
    $curves = [OxyPlot.Series.LineSeries[]] @(
        @{ Title = 'Lm'; Color = [OxyPlot.OxyColor]::Parse('#1D242C'); LineStyle = 'Solid' }
        @{ Title = 'Sm'; Color = $blue; LineStyle = 'Solid' }
        @{ Title = 'S'; Color = $blue; LineStyle = 'Dash' }
        @{ Title = 'Sm*'; Color = $orange; LineStyle = 'Solid' }
        @{ Title = 'S*'; Color = $orange; LineStyle = 'Dash' }
    )
    foreach ($curve in $curves) {
        foreach ($figure in Select-Figure "Simonoff $Errors" | Where-Object Statistic -EQ $curve.Title) {
            $curve.Points.Add([OxyPlot.DataPoint]::new($figure.Setting, $figure.Percent))
        }
        $plot.Series.Add($curve)
    }
    $plot
}

$six = 'LR', 'LR*', 'LRm', 'LRm*', 'Lm', 'Lm*'
$tables = @{
    'Ferrari 1-3'   = Select-Figure 'Ferrari [123]' -Alpha 5 |
        Format-Grid ([ordered] @{ Table = 'Study'; n = 'N'; k = 'K'; p = 'P' }) $six
    'Ferrari 4'     = Select-Figure 'Ferrari 4' | Sort-Object { [int] $_.N }, { - [double] $_.Alpha } |
        Format-Grid ([ordered] @{ n = 'N'; Level = 'Alpha' }) $six[0..3]
    'Ferrari 5'     = Select-Figure 'Ferrari 5' |
        Format-Grid ([ordered] @{ k = 'K'; δ = 'Setting' }) 'LRm', 'LRm*'
    'Simonoff size' = Select-Figure 'Simonoff size' |
        Format-Grid ([ordered] @{ n = 'N'; p = 'P' }) 'LR', 'Lm'
    'Simonoff null' = Select-Figure 'Simonoff *' | Where-Object Setting -EQ '0' |
        Format-Grid ([ordered] @{ Errors = 'Study' }) 'LR', 'Lm', 'S', 'Sm', 'S*', 'Sm*'
    'Aubin'         = Select-Figure 'Aubin *' -Alpha 5 | Sort-Object Study -Stable |
        Format-Grid ([ordered] @{ Table = 'Study'; n = 'N'; θ = 'Setting' }) 'w', 'w*' -ShowFailed
    'Yu'            = Select-Figure 'Yu' |
        Format-Grid ([ordered] @{ n = 'N'; Errors = 'Setting' }) 'QLR1', 'QLR2', 'QLR3', 'S', 'S*'
}
$page = Get-Content -LiteralPath "$docs/published-studies.md" -Raw
foreach ($name in $tables.Keys) {
    $table = $tables[$name] -replace '^\| (Ferrari|Aubin|Simonoff) ', '| ' -join "`n"
    $page = $page -replace "(?s)(?<=<!-- $name -->\n).*?(?=<!-- end -->)", { "$table`n" }
}
Set-Content -LiteralPath "$docs/published-studies.md" $page -NoNewline

Add-Type -LiteralPath "$PSScriptRoot/../bin/net8.0/Dependencies/OxyPlot.dll"
$exporter = [OxyPlot.SvgExporter] @{ Width = 280; Height = 280; IsDocument = $false }
foreach ($errors in 'Normal', 'Uniform', 'StudentT') {
    $picture = $exporter.ExportToString((New-PowerPlot $errors))
    Set-Content -LiteralPath "$docs/images/power-$($errors.ToLowerInvariant()).svg" $picture
}
