<#
.SYNOPSIS
Writes today's HTML report, and its test results as CSV, for an unattended job.

.DESCRIPTION
Exits with 0 when every group was tested, 2 when some could not be (the report says why), and 1 when there is no report.
With HetTest installed for the job's account, schedule:

    pwsh -NonInteractive -File Invoke-ScheduledReport.ps1 -OutputFolder reports

The CSV has a line for each group that was tested, with the same answers as the report. Verdict is that of the group
alone: Heteroskedastic, NoEvidence or Inconclusive. Among many groups some verdicts are chance, so raise an alarm on
StandsOut, which allows for their number. Text that Excel would run as a formula, such as a group named =1+1, gets an
apostrophe in front.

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

function ConvertTo-SafeRow([Parameter(ValueFromPipeline)] [psobject] $Result) {
    process {
        $row = [ordered] @{}
        foreach ($property in $Result.psobject.Properties) {
            $value = $property.Value
            $isFormula = $value -is [string] -and $value -match '^\s*[-+=@]' -and $value -notmatch '^-[\d.]+$'
            $row[$property.Name] = if ($isFormula) { "'$value" } else { $value }
        }
        [pscustomobject] $row
    }
}

$ErrorActionPreference = 'Stop'
$ProgressPreference = 'SilentlyContinue'
$null = New-Item $OutputFolder -ItemType Directory -Force
$today = [datetime]::Today.ToString('yyyy-MM-dd', [cultureinfo]::InvariantCulture)
$stem = Join-Path $OutputFolder "variance-$today"
$call = @{ LiteralPath = $Path; Formula = $Formula; OutputPath = "$stem.html" }

# pwsh -File passes a list as one string.
if ($GroupBy) { $call.GroupBy = $GroupBy -split ',' }
elseif (-not $PSBoundParameters.ContainsKey('Path')) { $call.GroupBy = 'Store' }

# Continue, so that one bad group does not cost the others their results.
$report = Export-HeteroskedasticityReport @call -Force -PassThru -ErrorAction Continue -ErrorVariable problems
if (-not $report) { exit 1 }
$report.Results | ConvertTo-SafeRow | Export-Csv -LiteralPath "$stem.csv" -NoTypeInformation -Encoding UTF8
if ($problems) { exit 2 }
exit 0
