BeforeAll {
    . "$PSScriptRoot/Support.ps1"
    $cars = @{ Path = "$Data/cars.csv"; Response = 'dist'; Predictor = 'speed' }
    $mtcars = Import-Csv "$Data/mtcars.csv"
    $lone = @(Import-Csv "$Data/sprays.csv") + [pscustomobject] @{ count = 3; spray = 'Z' }
    function Add-Column([scriptblock] $Value) { $mtcars | Select-Object *, @{ n = 'extra'; e = $Value } }

    $idsByCategory = @{
        InvalidArgument = 'InvalidParameter', 'UnknownMethod', 'UnknownTerm', 'NegativeVariance', 'NotApplicable',
            'SingularRestriction'
        InvalidData     = 'MalformedRow', 'DuplicateColumn', 'MangledInput', 'NotANumber', 'AmbiguousFormat',
            'MixedFormats', 'InfiniteValue', 'InvalidValue', 'TooManyLevels', 'NoRows', 'TooFewRows',
            'ConstantResponse', 'PerfectFit', 'ConstantPredictor', 'CollinearPredictors',
            'NonPositiveVariancePredictor', 'TooFewClusters', 'InvalidFit', 'UnsupportedVersion', 'MissingCell'
        InvalidResult   = 'NoMaximum', 'UndefinedStatistic', 'LeverageOne', 'NoSolution'
        InvalidType     = 'InvalidInputObject'
        LimitsExceeded  = 'LimitExceeded'
        ObjectNotFound  = 'FileNotFound', 'UnknownColumn', 'UnknownWorksheet', 'UnknownLevel', 'UnknownGroup'
        ParserError     = 'InvalidFormula', 'InvalidRestriction'
        ReadError       = 'UnreadableFile'
        ResourceExists  = 'OutputExists'
        WriteError      = 'CannotWrite'
    }
    function Get-Category([string] $Id) { $idsByCategory.Keys | Where-Object { $Id -in $idsByCategory[$_] } }
}

Describe 'Errors' {
    It '<Id>: <Says>' -ForEach @(
        @{
            Id = 'UnknownColumn'; Says = "Did you mean 'mpg'\? The columns are 'mpg', 'cyl'"
            Call = { $mtcars | Test-Heteroskedasticity mpgg wt }
        }
        @{ Id = 'NoRows'; Says = 'No rows arrived'; Call = { @() | Test-Heteroskedasticity y x } }
        @{
            Id = 'NoRows'; Says = 'of 2 rows, every one has missing cells'
            Call = { @{ x = 1; y = '' }, @{ x = ''; y = 1 } | Test-Heteroskedasticity y x }
        }
        @{
            Id = 'TooFewRows'; Says = 'at least 7, and there are 6'
            Call = { $mtcars[0..5] | Test-Heteroskedasticity mpg wt, hp }
        }
        @{
            Id = 'ConstantResponse'; Says = "'extra' is constant"
            Call = { Add-Column { 0.1 } | Test-Heteroskedasticity extra wt }
        }
        @{ Id = 'PerfectFit'; Says = 'perfect'; Call = { Test-Heteroskedasticity y x -Path "$Inputs/perfect-fit.csv" } }
        @{
            Id = 'ConstantPredictor'; Says = "predictor 'extra' is constant"
            Call = { Add-Column { 0.1 } | Test-Heteroskedasticity mpg wt, extra }
        }
        @{
            Id = 'ConstantPredictor'; Says = "variance predictor 'extra'"
            Call = { Add-Column { 0 } | Test-Heteroskedasticity mpg wt -VariancePredictor extra }
        }
        @{
            Id = 'ConstantPredictor'; Says = "Category 'extra'"
            Call = { Add-Column { 'a' } | Test-Heteroskedasticity mpg wt, extra }
        }
        @{
            Id = 'CollinearPredictors'; Says = "'extra' is collinear with 'wt', 'hp'"
            Call = { Add-Column { 2 * $_.wt - $_.hp } | Test-Heteroskedasticity mpg wt, qsec, hp, extra }
        }
        @{
            Id = 'InfiniteValue'; Says = "Row 3 of column 'extra'"
            Call = { Add-Column { 1.0 / (4 - $_.cyl) } | Test-Heteroskedasticity mpg extra }
        }
        @{
            Id = 'InvalidValue'; Says = 'log\(am\) is infinite in row 4'
            Call = { $mtcars | Test-Heteroskedasticity -Formula 'mpg ~ log(am)' }
        }
        @{
            Id = 'InvalidValue'; Says = '-Weight must be positive, but row 4'
            Call = { Add-Column { $_.am - 0.5 } | Test-Heteroskedasticity mpg wt -Weight extra }
        }
        @{
            Id = 'NonPositiveVariancePredictor'; Says = "'Market' is -0.061134 in row 1"
            Call = { Test-Heteroskedasticity Acme Market -Path "$Data/acme.csv" -VarianceFunction Power }
        }
        @{
            Id = 'NoMaximum'; Says = "row 73 .* only row of category 'Z'"
            Call = { $lone | Test-Heteroskedasticity count spray }
        }
        @{
            Id = 'NoMaximum'; Says = "3 rows of its category 'Z'"
            Call = { $lone + $lone[-1] + $lone[-1] | Test-Heteroskedasticity count spray }
        }
        @{
            Id = 'NoMaximum'; Says = '-VarianceFunction Exponential'
            Call = {
                $linear = @{ VarianceFunction = 'Linear'; Estimator = 'MaximumLikelihood' }
                Get-RegressionFit Time Cases, Distance -Path "$Data/delivery.csv" @linear
            }
        }
        @{
            Id = 'LeverageOne'; Says = 'row 73 has leverage 1.*spray=Z.*Merge'
            Call = { $lone | Get-RegressionFit count spray }
        }
        @{
            Id = 'UndefinedStatistic'; Says = 'residual of row 3 is zero'
            Call = {
                $values = 1, 4, 3, 2, 5, 8, 3, 9, 1
                $rows = 0..8 | ForEach-Object { @{ g = "g$([int] ($_ -ge 5))"; y = 0.1 * $values[$_] } }
                $rows | Test-Heteroskedasticity y g -Method Harvey
            }
        }
        @{
            Id = 'TooFewRows'; Says = 'two rows per category'
            Call = {
                $rows = 1..8 | ForEach-Object { @{ g = "g$($_ % 4)"; y = $_ * $_ } }
                $rows | Test-Heteroskedasticity y g -Method Levene
            }
        }
        @{
            Id = 'UndefinedStatistic'; Says = 'do not vary in size'
            Call = {
                $rows = 1..12 | ForEach-Object { @{ g = "g$($_ % 3)"; y = 0.1 * ($_ % 2) + $_ % 3 } }
                $rows | Test-Heteroskedasticity y g -Method Koenker
            }
        }
        @{ Id = 'NotApplicable'; Says = '-Categorical'; Call = { Test-Heteroskedasticity @cars -Method Levene } }
        @{
            Id = 'UnknownMethod'; Says = "Did you mean 'Koenker'"
            Call = { Test-Heteroskedasticity @cars -Method Konker }
        }
        @{
            Id = 'UnknownTerm'; Says = "The terms are 'Intercept', 'speed'"
            Call = { Test-RegressionHypothesis @cars -MeanCoefficient @{ sped = 0 } }
        }
        @{
            Id = 'NegativeVariance'; Says = 'zero or negative'
            Call = {
                $falling = @{ Intercept = 100; speed = -5 }
                Test-RegressionHypothesis @cars -VarianceFunction Linear -VarianceCoefficient $falling
            }
        }
        @{
            Id = 'NegativeVariance'; Says = 'row 1 '
            Call = { Measure-RejectionRate -Path $cars.Path -Predictor speed -VarianceFunction Linear -Delta -1 }
        }
        @{
            Id = 'InvalidParameter'; Says = "value '1,5'"
            Call = { Test-RegressionHypothesis @cars -MeanCoefficient @{ speed = '1,5' } }
        }
        @{ Id = 'InvalidParameter'; Says = 'No hypothesis'; Call = { Test-RegressionHypothesis @cars } }
        @{ Id = 'InvalidParameter'; Says = '0.05 for 5%'; Call = { Test-Heteroskedasticity @cars -Alpha 5 } }
        @{ Id = 'InvalidParameter'; Says = 'No predictor'; Call = { $mtcars | Test-Heteroskedasticity mpg } }
        @{ Id = 'InvalidParameter'; Says = 'with -Formula'; Call = { $mtcars | Test-Heteroskedasticity 'mpg ~ wt' } }
        @{ Id = 'InvalidParameter'; Says = 'given twice'; Call = { $mtcars | Test-Heteroskedasticity @cars } }
        @{
            Id = 'InvalidParameter'; Says = 'matches \d+ files'
            Call = { Test-Heteroskedasticity y x -Path "$Data/*.csv" }
        }
        @{ Id = 'InvalidParameter'; Says = 'en-US'; Call = { Test-Heteroskedasticity @cars -Culture German } }
        @{
            Id = 'InvalidParameter'; Says = "one for each of 'wt', 'hp'"
            Call = { $mtcars | Measure-RejectionRate -Predictor wt, hp -Delta 1, 2, 3 }
        }
        @{
            Id = 'LimitExceeded'; Says = '10,000,000'
            Call = { Test-Heteroskedasticity @cars -PValueMethod MonteCarlo -Replicates 1e10 }
        }
        @{
            Id = 'LimitExceeded'; Says = '600 levels'
            Call = { 1..1800 | ForEach-Object { @{ y = $_; g = "g$($_ % 600)" } } | Test-Heteroskedasticity y g }
        }
        @{ Id = 'FileNotFound'; Says = 'nothing.csv'; Call = { Test-Heteroskedasticity y x -Path nothing.csv } }
        @{ Id = 'UnreadableFile'; Says = 'is a folder'; Call = { Test-Heteroskedasticity y x -Path $Data } }
        @{
            Id = 'UnknownWorksheet'; Says = "'Notes', 'Data 2026', 'Other'"
            Call = { Test-Heteroskedasticity y x -Path "$Inputs/awkward.xlsx" -WorksheetName Sheet1 }
        }
        @{
            Id = 'InvalidInputObject'; Says = 'String arrived'
            Call = { Get-Content $cars.Path | Test-Heteroskedasticity dist speed }
        }
        @{
            Id = 'InvalidInputObject'; Says = 'Files arrived'
            Call = { Get-Item $cars.Path | Test-Heteroskedasticity dist speed }
        }
    ) {
        $outcome = Get-Outcome $Call
        $outcome.Results | Should -BeNullOrEmpty
        $outcome.Ids | Should -Be $Id
        "$($outcome.Errors)" | Should -Match $Says
        "$($outcome.Errors[0].CategoryInfo.Category)" | Should -Be (Get-Category $Id)
    }

    It 'gives every id its category' {
        $categoryOf = Get-InternalMethod HetTest.PowerShell.Errors CategoryOf
        $ids = [Enum]::GetValues($categoryOf.GetParameters()[0].ParameterType)
        $ids.Count | Should -Be @($idsByCategory.Values | Write-Output).Count
        foreach ($id in $ids) { "$($categoryOf.Invoke($null, @($id)))" | Should -Be (Get-Category $id) -Because $id }
    }

    It 'loses no other method when one fails' {
        $methods = 'Koenker', 'LikelihoodRatio', 'Glejser'
        $outcome = Get-Outcome { $lone | Test-Heteroskedasticity count spray -Method $methods }
        $outcome.Results.Method | Should -Be Koenker, Glejser
        "$($outcome.Errors)" | Should -Match '^LikelihoodRatio: '
    }

    It 'obeys -ErrorAction even for an error that ends the call' {
        $results = $mtcars | Test-Heteroskedasticity nothing wt -ErrorAction SilentlyContinue -ErrorVariable caught
        $results | Should -BeNullOrEmpty
        $caught.FullyQualifiedErrorId | Should -BeLike 'UnknownColumn,*'
    }
}
