<#
.SYNOPSIS
Flags the backups that took unusually long or short for their size, against a saved fit for each server.

.DESCRIPTION
The first run finds each server's model in the history and saves the fits; later runs only read them. Delete that
file to search again.

Exits with 0 when every reading is ordinary, 2 when some are unusual, 3 when some could not be checked, and 1 when the
job failed. With HetTest installed for the job's account, schedule:

    pwsh -NonInteractive -File Invoke-NightlyCheck.ps1 -Path today.csv -FitPath backups.json

.PARAMETER Path
Today's readings, with the columns Server, Gigabytes and Seconds.

.PARAMETER History
Readings of the past, with the same columns. A few hung or failed runs among them do no harm.

.PARAMETER FitPath
Where the fits are kept.

.PARAMETER ConfidenceLevel
The share of ordinary readings that should pass. At 0.95, one in twenty would raise an alarm.
#>
param(
    [string] $Path = "$PSScriptRoot/backups-today.csv",
    [string] $History = "$PSScriptRoot/backups.csv",
    [string] $FitPath = 'backups.json',
    [double] $ConfidenceLevel = 0.999
)

$ErrorActionPreference = 'Stop'
$ProgressPreference = 'SilentlyContinue'

if (-not (Test-Path -LiteralPath $FitPath)) {
    $model = @{ LiteralPath = $History; Formula = 'Seconds ~ Gigabytes'; GroupBy = 'Server' }

    # Continue, so that a server with too short a history does not cost the others their fits.
    $fits = Find-RegressionModel @model -ErrorAction Continue
    if (-not $fits) { exit 1 }
    $fits | Export-RegressionFit -LiteralPath $FitPath
}

$check = @{
    Fit             = Import-RegressionFit -LiteralPath $FitPath
    LiteralPath     = $Path
    ConfidenceLevel = $ConfidenceLevel
    Property        = 'Gigabytes'
}

# Continue, so that a new server or a bad cell does not cost the other rows their check.
$checked = @(Get-RegressionPrediction @check -ErrorAction Continue -ErrorVariable problems)
if (-not $checked) { exit 1 }

$unusual = @($checked | Where-Object IsOutside)
$unusual

$unmeasured = @($checked | Where-Object { $null -eq $_.Observed })
if ($unmeasured) { Write-Warning "These rows have no Seconds: $($unmeasured.Row -join ', ')." }
if ($problems -or $unmeasured) { exit 3 }
if ($unusual) { exit 2 }
exit 0
