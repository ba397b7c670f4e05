BeforeAll {
    . "$PSScriptRoot/Support.ps1"
    $cars = @{ Path = "$Data/cars.csv"; Response = 'dist'; Predictor = 'speed' }
    $delivery = @{ Path = "$Data/delivery.csv"; Predictor = 'Cases', 'Distance' }
    $linear = @{ VarianceFunction = 'Linear'; Method = 'LikelihoodRatio' }
}

Describe 'Measure-RejectionRate' {
    It 'gives a rate for each method and level, the same on any number of threads' {
        $call = @{ Path = $cars.Path; Formula = '~ speed'; Method = 'Koenker', 'Szroeter'; Alpha = 0.1, 0.01 }
        $one = Measure-RejectionRate @call -Replicates 2000 -ThrottleLimit 1
        $two = Measure-RejectionRate @call -Replicates 2000 -ThrottleLimit 3
        $one | ForEach-Object { "$($_.Method) $($_.Alpha)" } |
            Should -Be 'Koenker 0.1', 'Koenker 0.01', 'Szroeter 0.1', 'Szroeter 0.01'
        $one.Rate | Should -Be $two.Rate
        $one | ForEach-Object { [Math]::Abs($_.Rate - $_.Alpha) | Should -BeLessThan (4 * $_.StandardError) }
    }

    It 'warns when many samples have no statistic' {
        $outcome = Get-Outcome { Measure-RejectionRate @delivery @linear -Replicates 200 }
        $outcome.Results[0].FailedCount | Should -BeGreaterThan 100
        "$($outcome.Warnings)" | Should -Match 'no statistic in'
    }
}
