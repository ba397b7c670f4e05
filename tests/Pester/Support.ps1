$Root = Convert-Path "$PSScriptRoot/../.."
$Data = "$Root/tests/reference/data"
$Inputs = "$Root/tests/reference/inputs"
$Manifest = Join-Path (Get-Module HetTest).ModuleBase HetTest.psd1
. "$Root/tools/Common.ps1"

# Koenker's statistic for inputs/plain.csv, from lmtest::bptest.
$Plain = 5.325351813

function Assert-Close($Actual, [double] $Expected, [double] $Tolerance = 1e-8) {
    $Actual | Should -BeOfType ([ValueType])
    [Math]::Abs($Actual - $Expected) | Should -BeLessOrEqual ($Tolerance * [Math]::Abs($Expected)) -Because "$Actual should be $Expected"
}

function Get-Outcome([scriptblock] $Watched) {
    # Everything that a call says, stream by stream.
    $all = & { $ErrorActionPreference = 'Continue'; try { & $Watched 2>&1 3>&1 4>&1 } catch { $_ } }
    $errors = @($all | Where-Object { $_ -is [Management.Automation.ErrorRecord] })
    @{
        Errors   = $errors
        Ids      = @($errors | ForEach-Object { $_.FullyQualifiedErrorId.Split(',')[0] })
        Warnings = @($all | Where-Object { $_ -is [Management.Automation.WarningRecord] })
        Verbose  = @($all | Where-Object { $_ -is [Management.Automation.VerboseRecord] })
        Results  = @($all | Where-Object { $_ -isnot [Management.Automation.ErrorRecord] -and $_ -isnot [Management.Automation.InformationalRecord] })
    }
}

function Invoke-NewProcess([string] $Script) {
    # Runs the script in a new PowerShell of the kind under test, and leaves its exit code in $LASTEXITCODE.
    $file = Join-Path $TestDrive "$(New-Guid).ps1"
    Set-Content $file $Script
    $program, $arguments = Get-PowerShellCommand
    & $program @($arguments) -NonInteractive -File $file 2>&1
}
