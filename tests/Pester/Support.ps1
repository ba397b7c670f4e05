$Root = Convert-Path -LiteralPath "$PSScriptRoot/../.."
$Data = "$Root/tests/reference/data"
$Inputs = "$Root/tests/reference/inputs"
$Manifest = Join-Path (Get-Module HetTest).ModuleBase HetTest.psd1
. "$Root/tools/Common.ps1"

# Koenker's statistic for inputs/plain.csv, from lmtest::bptest.
$Plain = 5.325351813

function Assert-Close([object] $Actual, [double] $Expected, [double] $Tolerance = 1e-8) {
    $Actual | Should -BeOfType ([ValueType])
    $allowed = $Tolerance * [Math]::Abs($Expected)
    [Math]::Abs($Actual - $Expected) | Should -BeLessOrEqual $allowed -Because "$Actual should be $Expected"
}

function Get-Outcome([scriptblock] $Watched) {
    # Everything that a call says, stream by stream.
    $all = & {
        $ErrorActionPreference = 'Continue'
        try { & $Watched 2>&1 3>&1 4>&1 } catch { $_ }
    }
    $errors, $others = @($all).Where({ $_ -is [Management.Automation.ErrorRecord] }, 'Split')
    $messages, $results = $others.Where({ $_ -is [Management.Automation.InformationalRecord] }, 'Split')
    @{
        Errors   = @($errors)
        Ids      = @($errors | ForEach-Object { $_.FullyQualifiedErrorId.Split(',')[0] })
        Warnings = @($messages | Where-Object { $_ -is [Management.Automation.WarningRecord] })
        Verbose  = @($messages | Where-Object { $_ -is [Management.Automation.VerboseRecord] })
        Results  = @($results)
    }
}

function Get-InternalMethod([string] $Type, [string] $Name) {
    # A static method of the cmdlets' assembly.
    $assembly = (Get-Command Test-Heteroskedasticity).ImplementingType.Assembly
    $assembly.GetType($Type, $true).GetMethod($Name, [Reflection.BindingFlags] 'Static, Public, NonPublic')
}

function Invoke-NewProcess([string] $Script) {
    # Runs the script in a new PowerShell of the kind under test, and leaves its exit code in $LASTEXITCODE.
    $file = Join-Path $TestDrive "$(New-Guid).ps1"
    Set-Content -LiteralPath $file $Script
    $program, $arguments = Get-PowerShellCommand
    & $program @($arguments) -NonInteractive -File $file 2>&1
}

function Get-Shown([object] $Result) { ($Result | Out-String -Width 200) -split '\r?\n' }

function Copy-Serialized([object] $Result) {
    # As a job or a remote session hands it back.
    $serializer = [Management.Automation.PSSerializer]
    $serializer::Deserialize($serializer::Serialize($Result, 1))
}
