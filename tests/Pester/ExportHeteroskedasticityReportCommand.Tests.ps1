BeforeAll {
    . "$PSScriptRoot/Support.ps1"
    $cars = @{ Path = "$Data/cars.csv"; Response = 'dist'; Predictor = 'speed' }
    $months = @{ Path = "$Data/airquality.csv"; Response = 'Ozone'; Predictor = 'Wind'; GroupBy = 'Month' }

    function Read-Page([string] $Path) {
        # But for its void elements the page is XML, so parsing it shows that nothing has broken out of its text.
        $page = [xml]::new()
        $page.PreserveWhitespace = $true
        $text = Get-Content -LiteralPath $Path -Raw
        $page.LoadXml(($text -replace '<!DOCTYPE html>\s*' -replace '<(meta[^>]*)>', '<$1/>'))
        $page
    }

    function Get-Text([xml] $Page, [string] $XPath) { $Page.SelectNodes($XPath).InnerText -replace '\s+', ' ' }

    function Get-Headline([xml] $Page) { Get-Text $Page '//body/div[contains(@class, "verdict")]' }

    function Get-Servers {
        $random = [random]::new(1)
        foreach ($server in 1..12) {
            foreach ($day in 0..79) {
                $load = $random.Next(10, 90)
                $noise = $random.NextDouble() + $random.NextDouble() + $random.NextDouble()
                $latency = 2 * $load + 10 * $noise + 40 * ($server -eq 10 -and $day -ge 50)
                @{ Server = "web$server"; Day = ([datetime] '2026-01-01').AddDays($day); Load = $load; Ms = $latency }
            }
        }
    }
}

Describe 'Export-HeteroskedasticityReport' {
    BeforeEach { $file = Join-Path (New-Item "$TestDrive/$(New-Guid)" -ItemType Directory) report.html }

    It 'writes the verdict of the prompt, the plots and the rows, and nothing that runs or loads' {
        Export-HeteroskedasticityReport count spray -Path "$Data/sprays.csv" -OutputPath $file | Should -BeNullOrEmpty
        $test = Test-Heteroskedasticity count spray -Path "$Data/sprays.csv"
        $page = Read-Page $file
        Get-Text $page '//p[@class="answer"]' | Should -BeExactly $test.Finding
        Get-Text $page '//body' | Should -Match '72 rows used; 0 dropped'
        $page.SelectNodes('//svg/@aria-label').Value | Should -Be 'count by spray', 'Ratio of spreads'
        $page.SelectNodes('//ellipse').Count | Should -Be 72
        $page.SelectNodes('//@id').Value | Group-Object | Where-Object Count -GT 1 | Should -BeNullOrEmpty
        $page.OuterXml | Should -Not -Match '<script|<link|<img|src=|http|@import'
        (Get-ChildItem (Split-Path $file) -Force).Name | Should -Be report.html
    }

    It 'shows the model that Find-RegressionModel finds, and the ratios of Measure-Spread' {
        Export-HeteroskedasticityReport @cars -OutputPath $file
        $page = Read-Page $file
        Get-Text $page '//section/p[1]' | Should -BeExactly "The model. $((Find-RegressionModel @cars).Finding)"
        $effect = (Measure-Spread @cars).Effects[0]
        $label = (Get-Text $page '//svg[@aria-label="Ratio of spreads"]//text') -match '^about'
        $ratio, $lower, $upper = [double[]] [regex]::Matches($label, '[\d.]+').Value
        Assert-Close $ratio $effect.SpreadRatio 0.05
        Assert-Close $lower $effect.Lower 0.05
        Assert-Close $upper $effect.Upper 0.05
    }

    It 'draws a calibration on logarithmic axes, which a typo does not stretch' {
        $rows = Import-Csv -LiteralPath "$Root/examples/assay.csv"
        $rows | Export-HeteroskedasticityReport Signal Dose -OutputPath $file
        $expected = Get-Text (Read-Page $file) '(//svg)[1]//text'
        $expected | Should -Contain 'Dose (log scale)'
        $rows[12].Signal = 1e6 * $rows[12].Signal
        $rows | Export-HeteroskedasticityReport Signal Dose -OutputPath $file -Force
        $page = Read-Page $file
        Get-Headline $page | Should -Match 'Row 13 is an outlier'
        $texts = Get-Text $page '//svg[@aria-label="Signal by Dose"]//text'
        $texts | Where-Object { $_ -notin $expected } | Should -Be "row 13 `u{2191}"
    }

    It 'leads with the answer of Auto where the verdict is inconclusive' {
        1..40 | ForEach-Object { @{ x = $_ % 13; y = $_ % 13 + [Math]::Sin($_ * $_) + 40 * ($_ -eq 12) } } |
            Export-HeteroskedasticityReport y x -OutputPath $file
        $page = Read-Page $file
        Get-Headline $page | Should -Match '^No change of spread was found\. Row 12 is an outlier'
        Get-Text $page '//section' | Should -Match 'Ratio: Inconclusive.*Auto finds no evidence'
    }

    It 'names the server that changed, with the step of Find-RegressionModel, for <Formula>' -ForEach @(
        @{ Formula = 'Ms ~ Load' }
        @{ Formula = 'I(Ms - 2 * Load) ~ 1' }
    ) {
        $model = @{ Formula = $Formula; GroupBy = 'Server'; OrderBy = 'Day' }
        $rows = Get-Servers
        $report = $rows | Export-HeteroskedasticityReport @model -OutputPath $file -PassThru -ErrorAction Stop
        $step = ($rows | Find-RegressionModel @model).Steps | Where-Object AdjustedPValue -LE 0.05
        $report.Changes | ConvertTo-Csv | Should -Be ($step | ConvertTo-Csv)
        $page = Read-Page $file
        $size = 'about {0:G3} higher ({1:G3} to {2:G3})' -f $step.Size, $step.Lower, $step.Upper
        Get-Headline $page | Should -BeLike "*1 of 12 groups: 'web10'. web10: Since 2026-02-20, * is $size.*"
        Get-Text $page '//section/h2' | Should -Be 'Server: web10'
        Get-Text $page '(//svg)[1]//text' | Should -Contain 'Level: 2026-02-20'
        $byName = $page.SelectNodes('//tbody/tr') | Sort-Object { [int] ($_.style -replace '--by0:(\d+).*', '$1') }
        $byName.FirstChild.InnerText | Should -Be (1..12).ForEach{ "web$_" }
    }

    It 'draws no more than -PlotLimit plots' {
        $air = @{ Path = "$Data/airquality.csv"; Formula = 'Ozone ~ Wind + Temp + Day' }
        Export-HeteroskedasticityReport @air -PlotLimit 2 -OutputPath $file
        $page = Read-Page $file
        $page.SelectNodes('//svg').Count | Should -Be 2
        Get-Text $page '//section' | Should -Match 'For 2 more plots, raise -PlotLimit'
    }

    It 'lets Auto stand in for a category of one row, which gets no robust standard error' {
        $rows = @(Import-Csv "$Data/sprays.csv") + @{ count = 9; spray = 'Lone' }
        $outcome = Get-Outcome { $rows | Export-HeteroskedasticityReport count spray -OutputPath $file -PassThru }
        $outcome.Errors | Should -BeNullOrEmpty
        "$($outcome.Warnings)" | Should -Match 'Auto stands in'
        $auto = $rows | Test-Heteroskedasticity count spray -Method Auto
        $outcome.Results[0].Results.PValue | Should -Be $auto.PValue
        $page = Read-Page $file
        Get-Text $page '//section' | Should -Match "Auto: Heteroskedastic .*Auto stands in.*only row of category 'Lone'"
    }

    It 'shows the rows along <Days> days with dates such as <Label>' -ForEach @(
        @{ Days = 0.4; Label = '12:00' }
        @{ Days = 40; Label = '2026-03-18' }
        @{ Days = 400; Label = '2026-07' }
        @{ Days = 9000; Label = '2030' }
    ) {
        $start = [datetime]::new(2026, 3, 1, 8, 0, 0)
        0..29 | ForEach-Object { @{ t = $start.AddDays($Days * $_ / 30); x = $_ % 7; y = [Math]::Sin($_ * $_) } } |
            Export-HeteroskedasticityReport y x -OrderBy t -OutputPath $file
        $labels = Get-Text (Read-Page $file) '//svg[@aria-label="y by t"]//text'
        $labels | Should -Contain $Label
        $labels.Count | Should -BeLessThan 20
    }

    It 'ends with commands that run, of which the first gives the same report' {
        $call = @{ Formula = 'dist ~ I(speed^2)'; Title = "Tom's `$cars"; PValueMethod = 'Bootstrap'; Replicates = 199 }
        Export-HeteroskedasticityReport -Path $cars.Path @call -Alpha 0.1 -OutputPath $file
        $first = Read-Page $file
        $command, $others = Get-Text $first '//pre'
        $command | Should -Match '-Seed 1'
        Remove-Item $file
        & ([scriptblock]::Create($command))
        Get-Text (Read-Page $file) '//body/div | //section' | Should -Be (Get-Text $first '//body/div | //section')
        $others | ForEach-Object { (& ([scriptblock]::Create($_)) 3>$null).GetType().Name } |
            Should -Be HeteroskedasticityResult, SpreadMeasure, FoundModel
    }

    It 'keeps names, levels and titles as text, in the SVG too' {
        $name = '<script>a^{2}&'
        Import-Csv "$Data/cats.csv" |
            ForEach-Object { @{ y = $_.Hwt; $name = $_.Bwt; g = "</svg>`u{1}$($_.Sex)"; '"<u>' = '<i>' } } |
            Export-HeteroskedasticityReport y $name, g -GroupBy '"<u>' -Title '</title><img src=x>' -OutputPath $file
        $page = Read-Page $file
        $page.SelectNodes('//script | //img | //u | //i').Count | Should -Be 0
        Get-Text $page '//h1' | Should -Be '</title><img src=x>'
        (Get-Text $page '//svg//text') -replace "`u{2060}" | Should -Contain $name
    }

    It 'names only the groups that stand out, and lists the groups that failed' {
        $growths = [ordered] @{ calm = 0; slight = 0.021; still = 0.001; strong = 0.1 }
        $rows = @(foreach ($name in $growths.Keys) {
                1..60 | ForEach-Object { @{ g = $name; x = $_; y = [Math]::Sin(2 * $_) * (1 + $growths[$name] * $_) } }
            }) + @{ g = 'Lone'; x = 1; y = 1 }
        $tests = (Get-Outcome { $rows | Test-Heteroskedasticity y x -GroupBy g }).Results | Sort-Object PValue
        $outcome = Get-Outcome { $rows | Export-HeteroskedasticityReport y x -GroupBy g -OutputPath $file }
        $outcome.Ids | Should -Be TooFewRows
        $page = Read-Page $file
        (Get-Text $page '//tbody/tr/td[1]')[0, 1, 4] | Should -Be strong, slight, Lone
        Assert-Close ([double] (Get-Text $page '//tbody/tr/td[6]')[1]) $tests[1].AdjustedPValue 0.05
        Get-Text $page '//tbody/tr/td[2]' | Should -Be 'Spread rises with x', None, None, None, 'Not tested'
        Get-Headline $page | Should -BeLike "*1 of 4 groups: 'strong'. strong: $($tests[0].Finding) 1 group could not*"
        Get-Text $page '//p[@class="failure"]' | Should -Match "'Lone': Too few rows"
    }

    It 'gives no verdict when <Replicates> replicates of <Method> cannot single out a group' -ForEach @(
        @{ Method = 'Koenker'; Replicates = 39; Needed = 200 }
        @{ Method = 'Szroeter'; Replicates = 149; Needed = 400 }
    ) {
        $simulation = @{ Method = $Method; PValueMethod = 'MonteCarlo'; Replicates = $Replicates }
        Export-HeteroskedasticityReport @months @simulation -OutputPath $file -WarningAction Ignore
        $headline = Get-Headline (Read-Page $file)
        $headline | Should -Match "^There is no verdict.*-Replicates $Needed\."
        $headline | Should -Not -Match 'no evidence'
    }

    It 'gives no verdict on one group when its test could not have rejected' {
        Export-HeteroskedasticityReport @cars -Method Szroeter -Replicates 29 -OutputPath $file -WarningAction Ignore
        Get-Headline (Read-Page $file) | Should -Match '^There is no verdict.*-Replicates 80\.'
    }

    It 'overwrites only with -Force, and never with a failure or under -WhatIf' {
        Set-Content $file old
        (Get-Outcome { Export-HeteroskedasticityReport @cars -OutputPath $file }).Ids | Should -Be OutputExists
        $forced = @{ Response = 'y'; Predictor = 'x'; OutputPath = $file; Force = $true }
        $perfect = "$Inputs/perfect-fit.csv"
        (Get-Outcome { Export-HeteroskedasticityReport @forced -Path $perfect }).Ids | Should -Be PerfectFit
        (Get-Outcome { Export-HeteroskedasticityReport @forced -Path $file }).Ids | Should -Be InvalidParameter
        $below = "$file/below.html"
        (Get-Outcome { Export-HeteroskedasticityReport @cars -OutputPath $below }).Ids | Should -Be CannotWrite
        Export-HeteroskedasticityReport @cars -OutputPath $file -Force -WhatIf
        Get-Content $file | Should -Be old
        (Export-HeteroskedasticityReport @cars -OutputPath $file -Force -PassThru).FullName | Should -Be $file
        Get-Content $file -First 1 | Should -Be '<!DOCTYPE html>'
    }
}
