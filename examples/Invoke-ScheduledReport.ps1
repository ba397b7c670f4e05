<#
.SYNOPSIS
Writes today's HTML report, and the same results as CSV, for an unattended job.

.DESCRIPTION
Exits with 0 when every group was tested, 2 when some could not be (the report says why), and 1 when there is no report.
With HetTest installed for the job's account, schedule:

    pwsh -NonInteractive -File Invoke-ScheduledReport.ps1 -OutputFolder reports
#>
param(
    [string] $Path = "$PSScriptRoot/sales.xlsx",
    [string] $Formula = 'log(Sales) ~ Price + Season | Price',
    [string[]] $GroupBy = 'Store',
    [string] $OutputFolder = '.'
)

$ErrorActionPreference = 'Stop'
$ProgressPreference = 'SilentlyContinue'
$null = New-Item $OutputFolder -ItemType Directory -Force
$stem = Join-Path $OutputFolder ('variance-' + [datetime]::Today.ToString('yyyy-MM-dd', [cultureinfo]::InvariantCulture))
$model = @{ LiteralPath = $Path; Formula = $Formula }
if ($GroupBy) { $model.GroupBy = $GroupBy }

# Continue, so that one bad group does not cost the others their results.
$report = Export-HeteroskedasticityReport @model -OutputPath "$stem.html" -Force -PassThru -ErrorAction Continue -ErrorVariable problems
if (-not $report) { exit 1 }
Test-Heteroskedasticity @model -ErrorAction SilentlyContinue | Export-Csv "$stem.csv" -NoTypeInformation
if ($problems) { exit 2 }
exit 0
