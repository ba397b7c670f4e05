BeforeAll {
    . "$PSScriptRoot/Support.ps1"

    function Assert-SameFit([object] $Actual, [object] $Expected) {
        $Actual.ObservationCount | Should -Be $Expected.ObservationCount
        $Actual.Coefficients.Term | Should -Be $Expected.Coefficients.Term
        foreach ($j in 0..($Expected.Coefficients.Count - 1)) {
            Assert-Close $Actual.Coefficients[$j].Estimate $Expected.Coefficients[$j].Estimate
            Assert-Close $Actual.Coefficients[$j].StandardError $Expected.Coefficients[$j].StandardError
        }
    }

    function Assert-Refusal([scriptblock] $Refused, [string] $Id, [string] $Text) {
        $outcome = Get-Outcome $Refused
        $outcome.Ids | Should -Be $Id
        $outcome.Errors[0].Exception.Message | Should -Match ([regex]::Escape($Text))
    }

    $cars = Import-Csv "$Data/cars.csv"
    $breaks = Import-Csv "$Data/warpbreaks.csv"
}

Describe '-Weight and -OrderBy' {
    It 'drops a row whose weight is zero' {
        $weighted = $cars | Select-Object *, @{ Name = 'w'; Expression = { [Math]::Max(0, $_.speed - 9) } }
        $fit = $weighted | Get-RegressionFit dist speed -Weight w
        Assert-SameFit $fit ($weighted | Where-Object w -GT 0 | Get-RegressionFit dist speed -Weight w)
        $fit.DroppedCount | Should -Be 6
        $fit.Observations[0].Row | Should -Be 7
    }

    It 'calculates a weight, and leaves its columns in the dot' {
        $weighted = $cars | Select-Object *, @{ Name = 'w'; Expression = { 1 / [Math]::Pow($_.speed, 2) } }
        $expected = $weighted | Get-RegressionFit dist speed -Weight w
        Assert-SameFit ($cars | Get-RegressionFit -Formula 'dist ~ .' -Weight '1 / speed^2') $expected
    }

    It 'prefers a column to the calculation that its name spells' {
        $named = $cars | Select-Object *, @{ Name = '1/speed'; Expression = { 1 } }
        Assert-SameFit ($named | Get-RegressionFit dist speed -Weight '1/speed') ($cars | Get-RegressionFit dist speed)
    }

    It 'orders by a calculation' {
        $test = @{ Formula = 'dist ~ speed'; Method = 'GoldfeldQuandt' }
        $keyed = $cars | Select-Object *, @{ Name = 'key'; Expression = { [Math]::Abs($_.speed - 15) } }
        $expected = $keyed | Test-Heteroskedasticity @test -OrderBy key
        Assert-Close ($cars | Test-Heteroskedasticity @test -OrderBy 'abs(speed - 15)').Statistic $expected.Statistic
    }

    It 'ignores an order with <Fault> when only the checks would use it' -ForEach @(
        @{ Fault = 'gaps'; File = 'airquality'; Formula = 'Ozone ~ Wind'; Order = 'Solar.R'; Cause = 'in 5 rows' }
        @{ Fault = 'text'; File = 'cats'; Formula = 'Hwt ~ Bwt'; Order = 'Sex'; Cause = 'holds text' }
        @{ Fault = 'levels'; File = 'cats'; Formula = 'Hwt ~ Bwt + Sex'; Order = 'Sex'; Cause = 'holds text' }
    ) {
        $test = @{ Path = "$Data/$File.csv"; Formula = $Formula; WarningAction = 'SilentlyContinue' }
        $result = Test-Heteroskedasticity @test -OrderBy $Order
        $result.Statistic | Should -Be (Test-Heteroskedasticity @test).Statistic
        $result.Note | Should -Match "-OrderBy is ignored.*$Cause"
    }

    It 'checks along an order whose only gap is in a dropped row' {
        $series = 1..60 | ForEach-Object { @{ y = [Math]::Sin($_ / 5); x = $_ % 7; Time = "$_,5" } }
        $shuffled = 0..59 | ForEach-Object { $series[$_ * 23 % 60] }
        $test = @{ InputObject = $shuffled + @{ y = $null; x = 1; Time = $null }; Formula = 'y ~ x' }
        $result = Test-Heteroskedasticity @test -OrderBy Time -WarningAction SilentlyContinue
        $result.Note | Should -Match 'correlated from one value of Time'
    }

    It 'takes the order out of the dot only for a test that runs along it' {
        $test = @{ Path = "$Data/stackloss.csv"; Formula = 'stack.loss ~ .'; OrderBy = 'Air.Flow' }
        $results = 'Koenker', 'Arch' | ForEach-Object { Test-Heteroskedasticity @test -Method $_ 3> $null }
        $results[0].Formula | Should -Match 'Air.Flow'
        $results[1].Formula | Should -Not -Match 'Air.Flow'
    }

    It 'doubts a weight that is made from the response' {
        $fit = $cars | Get-RegressionFit dist speed -Weight '1/dist^2' -WarningAction SilentlyContinue
        $fit.Note | Should -Match 'made from the response.*-FittedValues'
    }

    It 'refuses the weight <Weight>' -ForEach @(
        @{ Weight = 'speed - 5'; Id = 'InvalidValue'; Text = "is -1 in row 1, where 'speed' is 4" }
        @{ Weight = '1 / (speed - 4)'; Id = 'InvalidValue'; Text = 'infinite in row 1' }
        @{ Weight = '1 / speed^'; Id = 'InvalidFormula'; Text = 'In -Weight' }
        @{ Weight = '1 / sped'; Id = 'UnknownColumn'; Text = "Did you mean 'speed'?" }
        @{ Weight = 'speed (m)'; Id = 'UnknownColumn'; Text = "no column 'speed (m)'" }
        @{ Weight = '0 * speed'; Id = 'NoRows'; Text = '50 rows' }
    ) {
        Assert-Refusal { $cars | Get-RegressionFit dist speed -Weight $Weight } $Id $Text
    }
}

Describe '-Baseline' {
    It 'compares the other levels with the one that is named' {
        $fit = $breaks | Get-RegressionFit breaks tension -Baseline @{ Tension = 'l' }
        $fit.Coefficients.Term | Should -Be 'Intercept', 'tension=H', 'tension=M'
        Assert-Close $fit.Coefficients[0].Estimate (655 / 18)
        Assert-Close $fit.Coefficients[2].Estimate -10
    }

    It 'says so where a group lacks the level' {
        $rows = $breaks | Where-Object { $_.wool -eq 'A' -or $_.tension -ne 'L' }
        $fits = $rows | Get-RegressionFit breaks tension -Baseline @{ tension = 'L' } -GroupBy wool
        $fits[0].Note | Should -Not -Match 'baseline'
        $fits[1].Note | Should -Match "level 'L', so the baseline of 'tension' is 'H'"
    }

    It 'refuses <Text>' -ForEach @(
        @{ Baseline = @{ tension = 'Low' }; Id = 'UnknownLevel'; Text = "The levels are 'L', 'M', 'H'" }
        @{ Baseline = @{ tenson = 'L' }; Id = 'UnknownColumn'; Text = "Did you mean 'tension'?" }
        @{ Baseline = @{ wool = 'A' }; Id = 'InvalidParameter'; Text = 'no category of the model' }
    ) {
        Assert-Refusal { $breaks | Get-RegressionFit breaks tension -Baseline $Baseline } $Id $Text
    }

    It 'asks for -Categorical where the levels are numbers' {
        $call = { $cars | Get-RegressionFit dist speed -Baseline @{ speed = 10 } }
        Assert-Refusal $call InvalidParameter '-Categorical speed'
    }
}

Describe '-Stack' {
    BeforeAll {
        $wide = ConvertFrom-Csv @(
            'Site,A,B,Dose', 'N,1,2,1', 'N,2.5,,2', 'N,3,7,3', 'N,5,4,4', 'N,4,,5'
            'S,1,9,1', 'S,3,2,2', 'S,2,6,3', 'S,,4,4'
        )
        $stacked = foreach ($name in 'A', 'B') {
            $wide | Where-Object $name | ForEach-Object {
                [pscustomobject] @{ Value = $_.$name; Column = $name; Site = $_.Site; Dose = $_.Dose }
            }
        }
    }

    It 'gives the fit of <Formula> on rows that were stacked before' -ForEach @(
        @{ Formula = 'Value ~ Column'; Model = @{} }
        @{ Formula = 'Value ~ Column + Dose'; Model = @{ Predictor = 'Dose' } }
        @{ Formula = 'log(Value) ~ Column + Site + Dose'; Model = @{ Formula = 'log(value) ~ .' } }
    ) {
        $expected = $stacked | Get-RegressionFit -Formula $Formula
        Assert-SameFit ($wide | Get-RegressionFit -Stack A, B @Model) $expected
    }

    It 'keeps the rows'' numbers, and drops gaps but not padding' {
        $fit = $wide | Get-RegressionFit -Stack A, B
        $fit.Observations.Row | Should -Be (1..8 + 1, 3, 4, 6, 7, 8, 9)
        $fit.DroppedCount | Should -Be 2
        ($wide | Get-RegressionFit -Stack A, B -GroupBy Site).DroppedCount | Should -Be 1, 0
    }

    It 'can make a group of each column' {
        $fits = $wide | Get-RegressionFit -Stack A, B -Predictor Dose -GroupBy Column
        $fits.Group | Should -Be 'A', 'B'
        Assert-SameFit $fits[1] ($wide | Get-RegressionFit B Dose)
    }

    It 'refuses <Text>' -ForEach @(
        @{ Model = @{ Stack = 'A' }; Id = 'InvalidParameter'; Text = 'two or more' }
        @{ Model = @{ Stack = 'A', 'a' }; Id = 'InvalidParameter'; Text = 'twice' }
        @{ Model = @{ Stack = 'A', 'B'; Response = 'Dose' }; Id = 'InvalidParameter'; Text = 'Leave out -Response' }
        @{ Model = @{ Stack = 'A', 'B'; Weight = 'A' }; Id = 'InvalidParameter'; Text = 'on its own' }
        @{ Model = @{ Stack = 'A', 'Site' }; Id = 'NotANumber'; Text = "'Site'" }
        @{
            Model = @{ Stack = 'A', 'B'; Formula = 'log(9 - Value) ~ Column' }
            Id    = 'InvalidValue'
            Text  = "row 6 of column 'B'"
        }
    ) {
        Assert-Refusal { $wide | Get-RegressionFit @Model } $Id $Text
    }

    It 'does not stack dates on numbers' {
        $rows = 1..5 | ForEach-Object { @{ A = $_; B = "2026-03-0$_" } }
        Assert-Refusal { $rows | Get-RegressionFit -Stack A, B } MixedFormats 'different kinds'
    }
}

Describe 'Formulas' {
    It 'takes a comparison for a category' {
        $rows = $cars | Select-Object *, @{ Name = 'band'; Expression = { 'slow' } }
        $rows | Where-Object { [int] $_.speed -gt 15 } | ForEach-Object { $_.band = 'fast' }
        $expected = $rows | Test-Heteroskedasticity -Formula 'dist ~ speed | band' -Method Levene
        $actual = $cars | Test-Heteroskedasticity -Formula 'dist ~ speed | I(speed > 15)' -Method Levene
        Assert-Close $actual.Statistic $expected.Statistic
    }

    It 'refuses a variance that depends on the response' {
        $call = { $cars | Test-Heteroskedasticity -Formula 'log(dist) ~ speed | dist' }
        Assert-Refusal $call InvalidParameter '-FittedValues'
    }

    It 'counts the rows when none is left' {
        $rows = 1..6 | ForEach-Object { if ($_ % 2) { @{ x = $_; y = $null } } else { @{ x = $null; y = $_ } } }
        Assert-Refusal { $rows | Get-RegressionFit y x } NoRows '6 rows'
    }
}
