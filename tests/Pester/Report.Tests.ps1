BeforeAll {
    . "$PSScriptRoot/Support.ps1"
    $cars = @{ Path = "$Data/cars.csv"; Response = 'dist'; Predictor = 'speed' }
    $months = @{ Path = "$Data/airquality.csv"; Response = 'Ozone'; Predictor = 'Wind'; GroupBy = 'Month' }

    function Read-Page([string] $Path) {
        # But for its void elements the page is XML, so parsing it shows that nothing has broken out of its text.
        $page = [xml]::new()
        $page.PreserveWhitespace = $true
        $text = Get-Content -LiteralPath $Path -Raw
        $page.LoadXml(($text -replace '<!DOCTYPE html>\s*' -replace '<(br|meta[^>]*)>', '<$1/>'))
        $page
    }

    function Get-Text([xml] $Page, [string] $XPath) { $Page.SelectNodes($XPath).InnerText -replace '\s+', ' ' }

    function Get-Headline([xml] $Page) { Get-Text $Page '//body/div[contains(@class, "verdict")]' }
}

Describe 'Export-HeteroskedasticityReport' {
    BeforeEach { $file = Join-Path (New-Item "$TestDrive/$(New-Guid)" -ItemType Directory) report.html }

    It 'writes the verdict of the prompt, the plots and the rows, and nothing that runs or loads' {
        Export-HeteroskedasticityReport count spray -Path "$Data/sprays.csv" -OutputPath $file | Should -BeNullOrEmpty
        $test = Test-Heteroskedasticity count spray -Path "$Data/sprays.csv"
        $page = Read-Page $file
        Get-Text $page '//p[@class="answer"]' | Should -BeExactly "Heteroskedastic $($test.Finding)"
        Get-Text $page '//body' | Should -Match '72 rows used; 0 dropped'
        $page.SelectNodes('//svg/@aria-label').Value | Should -Be @(
            'count against spray', 'Size of residual against spray', 'Standardized residual against Expected if normal')
        $page.SelectNodes('//ellipse').Count | Should -Be (3 * 72)
        $page.SelectNodes('//@id').Value | Group-Object | Where-Object Count -GT 1 | Should -BeNullOrEmpty
        $page.OuterXml | Should -Not -Match '<script|<link|<img|src=|http|@import'
        (Get-ChildItem (Split-Path $file) -Force).Name | Should -Be report.html
    }

    It 'says that the plots keep a mild outlier' {
        $rows = Import-Csv -LiteralPath "$Root/examples/assay.csv"
        $rows | Export-HeteroskedasticityReport Signal Dose -OutputPath $file
        Get-Text (Read-Page $file) '//body' | Should -Not -Match 'outliers'
        $rows[4].Signal = 1.5 * $rows[4].Signal
        $rows | Export-HeteroskedasticityReport Signal Dose -OutputPath $file -Force
        Get-Text (Read-Page $file) '//body' | Should -Match 'The plots keep the outliers'
    }

    It 'shows a typo once, and then the plots of the other rows' {
        $rows = Import-Csv -LiteralPath "$Root/examples/assay.csv"
        $rows -ne $rows[12] | Export-HeteroskedasticityReport Signal Dose -OutputPath $file
        $expected = Get-Text (Read-Page $file) '//svg//text'
        $rows[12].Signal = 100 * $rows[12].Signal
        $rows | Export-HeteroskedasticityReport Signal Dose -OutputPath $file -Force
        $page = Read-Page $file
        Get-Text $page '(//svg)[1]//text' | Should -Contain 'row 13'
        Get-Text $page '(//svg)[position() > 1]//text' | Should -Be $expected
        Get-Text $page '//body' | Should -Match "Without the outliers, the plots go by Power"
    }

    It 'shows the best model of the variance, with the command that gives its weighted coefficients' {
        $quakes = @{ Path = "$Data/quakes.csv"; Response = 'stations'; Predictor = 'mag' }
        Export-HeteroskedasticityReport @quakes -OutputPath $file
        $page = Read-Page $file
        $command = Get-Text $page '//pre[@class="wrapped"]'
        $command | Should -BeExactly (Compare-VarianceModel @quakes 3>$null)[0].Command
        $fits = @(
            Get-RegressionFit @quakes -Covariance Classical 3>$null
            Get-RegressionFit @quakes 3>$null
            & ([scriptblock]::Create($command)) 3>$null)
        $cells = Get-Text $page '//tr[td="mag"]/td[position() > 1]/text()'
        foreach ($column in 0..2) {
            $estimate, $standardError = [double[]] ($cells[$column] -split ' ± ')
            Assert-Close $estimate $fits[$column].Coefficients[1].Estimate 5e-4
            Assert-Close $standardError $fits[$column].Coefficients[1].StandardError 5e-4
        }
    }

    It 'gives the answer of Auto and its reason where the verdict is inconclusive, and labels the outlier' {
        1..40 | ForEach-Object { @{ x = $_ % 13; y = $_ % 13 + [Math]::Sin($_ * $_) + 40 * ($_ -eq 12) } } |
            Export-HeteroskedasticityReport y x -OutputPath $file
        $page = Read-Page $file
        Get-Headline $page | Should -Match '^Inconclusive .*Auto.* no evidence.*row 12 is an outlier.*typo'
        (Get-Text $page '//svg//text') -eq 'row 12' | Should -HaveCount 1
        Get-Text $page '//th' | Should -Not -Contain 'Weighted (REML)'
    }

    It 'lets Auto stand in for a category of one row, which gets no robust standard error' {
        $rows = @(Import-Csv "$Data/sprays.csv") + @{ count = 9; spray = 'Lone' }
        $outcome = Get-Outcome { $rows | Export-HeteroskedasticityReport count spray -OutputPath $file -PassThru }
        $outcome.Errors | Should -BeNullOrEmpty
        "$($outcome.Warnings)" | Should -Match 'Auto stands in'
        $auto = $rows | Test-Heteroskedasticity count spray -Method Auto
        $outcome.Results[0].Results.PValue | Should -Be $auto.PValue
        $page = Read-Page $file
        Get-Headline $page | Should -Match "^Heteroskedastic .*Auto stands in.*only row of category 'Lone'"
        Get-Text $page '//tr[contains(td, "Lone")]/td[3]' | Should -Match '^-5.500rests on one row$'
        Get-Text $page '//body' | Should -Match 'row 73 has leverage 1.*the others are HC1'
    }

    It 'shows the residuals along <Days> days with dates such as <Label>' -ForEach @(
        @{ Days = 0.4; Label = '12:00' }
        @{ Days = 40; Label = '2026-03-19' }
        @{ Days = 400; Label = '2026-07' }
        @{ Days = 9000; Label = '2030' }
    ) {
        $start = [datetime]::new(2026, 3, 1, 8, 0, 0)
        0..29 | ForEach-Object { @{ t = $start.AddDays($Days * $_ / 30); x = $_ % 7; y = [Math]::Sin($_ * $_) } } |
            Export-HeteroskedasticityReport y x -OrderBy t -OutputPath $file
        $labels = Get-Text (Read-Page $file) '//svg[@aria-label="Residual against t"]//text'
        $labels | Should -Contain $Label
        $labels.Count | Should -BeLessThan 20
    }

    It 'shows a command that gives the same report' {
        $call = @{ Formula = 'dist ~ I(speed^2)'; Title = "Tom's `$cars"; PValueMethod = 'Bootstrap'; Replicates = 199 }
        Export-HeteroskedasticityReport -Path $cars.Path @call -Alpha 0.1 -OutputPath $file
        $first = Read-Page $file
        $command = Get-Text $first '//pre[last()]'
        $command | Should -Match '-Seed 1'
        Remove-Item $file
        & ([scriptblock]::Create($command))
        Get-Text (Read-Page $file) '//body/div' | Should -Be (Get-Text $first '//body/div')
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

    It 'gives each group its own verdict and whether it stands out, and lists the groups that failed' {
        $growths = [ordered] @{ calm = 0; slight = 0.021; still = 0.001; strong = 0.1 }
        $rows = @(foreach ($name in $growths.Keys) {
                1..60 | ForEach-Object { @{ g = $name; x = $_; y = [Math]::Sin(2 * $_) * (1 + $growths[$name] * $_) } }
            }) + @{ g = 'Lone'; x = 1; y = 1 }
        $tests = (Get-Outcome { $rows | Test-Heteroskedasticity y x -GroupBy g }).Results | Sort-Object PValue
        $outcome = Get-Outcome { $rows | Export-HeteroskedasticityReport y x -GroupBy g -OutputPath $file }
        $outcome.Ids | Should -Be TooFewRows
        $page = Read-Page $file
        $overview = '//table[contains(@class, "overview")]//tr'
        Get-Text $page "$overview/td[1]" | Should -Be $tests.Group
        Assert-Close ([double] (Get-Text $page "$overview/td[4]")[1]) $tests[1].AdjustedPValue 0.01
        Get-Text $page "$overview/td[5]" | Should -Be Heteroskedastic, Heteroskedastic, NoEvidence, NoEvidence
        Get-Text $page "$overview/td[6]" | Should -Be Yes, No, No, No
        Get-Headline $page | Should -Match '^Heteroskedastic .* 2 are Heteroskedastic.* 1 stands out.* 1 more group'
        Get-Text $page '//table[@class="reasons"]' | Should -Match 'LoneToo few rows'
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
