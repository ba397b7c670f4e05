BeforeAll { . "$PSScriptRoot/Support.ps1" }

Describe 'Long work' {
    BeforeAll {
        function Wait-Until([scriptblock] $Condition) {
            # Whether the condition comes true. The minute is there only so that a failure ends.
            $clock = [Diagnostics.Stopwatch]::StartNew()
            while ($clock.Elapsed.TotalMinutes -lt 1) {
                if (& $Condition) { return $true }
                Start-Sleep -Milliseconds 50
            }
            $false
        }

        function Test-Idle {
            $before = [Diagnostics.Process]::GetCurrentProcess().TotalProcessorTime
            [Threading.Thread]::Sleep(500)
            $used = [Diagnostics.Process]::GetCurrentProcess().TotalProcessorTime - $before
            $used.TotalMilliseconds -lt 15
        }
    }

    It 'shows progress, and stops when asked' {
        # Left alone, this would run for hours.
        $shell = [powershell]::Create().AddScript("
            Import-Module '$Manifest'
            `$rows = 1..1000 | ForEach-Object { @{ x = `$_; y = [Math]::Sin(`$_ * `$_) } }
            `$rows | Test-Heteroskedasticity y x -Method QuasiLikelihoodRatio -Replicates 1e7 -ThrottleLimit 2")
        $null = $shell.BeginInvoke()
        $isSimulating = { $shell.Streams.Progress.ReadAll().StatusDescription -like 'Simulating*' }
        Wait-Until $isSimulating | Should -BeTrue -Because 'progress should be shown'

        $stopping = $shell.BeginStop($null, $null)
        Wait-Until { $stopping.IsCompleted } | Should -BeTrue -Because 'the prompt should come back'
        Wait-Until { Test-Idle } | Should -BeTrue -Because 'no thread should go on simulating'
        $shell.InvocationStateInfo.State | Should -Be Stopped
        $shell.Streams.Error | Should -BeNullOrEmpty
        $shell.Dispose()
    }
}

Describe 'A fault' {
    It 'ends a script with a non-zero exit code under -ErrorAction Stop: <_>' -ForEach 'nothing x', 'y x' {
        $output = Invoke-NewProcess "
            Import-Module '$Manifest'
            Test-Heteroskedasticity $_ -Path '$Inputs/perfect-fit.csv' -ErrorAction Stop
            'carried ' + 'on'"
        $LASTEXITCODE | Should -Be 1
        "$output" | Should -Not -Match 'carried on'
    }
}
