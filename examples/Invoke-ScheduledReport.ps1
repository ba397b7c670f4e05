<#
.SYNOPSIS
Writes today's HTML report, and its test results as CSV, for an unattended job.

.DESCRIPTION
Exits with 0 when every group was tested, 2 when some could not be (the report says why), and 1 when there is no report.
With HetTest installed for the job's account, schedule:

    pwsh -NonInteractive -File Invoke-ScheduledReport.ps1 -OutputFolder reports

In the CSV, PValue and IsHeteroskedastic are those of each group by itself. The report's verdicts allow for testing many
groups at once, so it may mark fewer of them.

.PARAMETER Path
The data file. Without it, the example sales are tested by store.

.PARAMETER Formula
The model, as Test-Heteroskedasticity takes it.

.PARAMETER GroupBy
The columns that split the rows into groups, with commas between them.

.PARAMETER OutputFolder
Where the two files go. Those of an earlier run on the same day are replaced.
#>
param(
    [string] $Path = "$PSScriptRoot/sales.xlsx",
    [string] $Formula = 'log(Sales) ~ Price + Season | Price',
    [string[]] $GroupBy,
    [string] $OutputFolder = '.'
)

$ErrorActionPreference = 'Stop'
$ProgressPreference = 'SilentlyContinue'
$null = New-Item $OutputFolder -ItemType Directory -Force
$stem = Join-Path $OutputFolder ('variance-' + [datetime]::Today.ToString('yyyy-MM-dd', [cultureinfo]::InvariantCulture))
$model = @{ LiteralPath = $Path; Formula = $Formula }

# pwsh -File passes a list as one string.
if ($GroupBy) { $model.GroupBy = $GroupBy -split ',' }
elseif (-not $PSBoundParameters.ContainsKey('Path')) { $model.GroupBy = 'Store' }

# Continue, so that one bad group does not cost the others their results.
$report = Export-HeteroskedasticityReport @model -OutputPath "$stem.html" -Force -PassThru -ErrorAction Continue -ErrorVariable problems
if (-not $report) { exit 1 }
Test-Heteroskedasticity @model -ErrorAction SilentlyContinue -WarningAction SilentlyContinue | Export-Csv -LiteralPath "$stem.csv" -NoTypeInformation
if ($problems) { exit 2 }
exit 0
