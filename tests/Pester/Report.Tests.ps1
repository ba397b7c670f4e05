BeforeAll {
    . "$PSScriptRoot/Support.ps1"
    $cars = @{ Path = "$Data/cars.csv"; Response = 'dist'; Predictor = 'speed' }

    function Read-Page([string] $Path) {
        # But for its void elements the page is XML, so parsing it shows that nothing has broken out of its text.
        [xml] ((Get-Content -LiteralPath $Path -Raw) -replace '<!DOCTYPE html>' -replace '<(br|meta[^>]*)>', '<$1/>')
    }
}

Describe 'Export-HeteroskedasticityReport' {
    BeforeEach { $file = Join-Path (New-Item "$TestDrive/$(New-Guid)" -ItemType Directory) report.html }

    It 'writes the verdict, three sets of coefficients, the plots and the rows, and nothing that runs or loads' {
        Export-HeteroskedasticityReport @cars -OutputPath $file | Should -BeNullOrEmpty
        $page = Read-Page $file
        $page.html.body.InnerText | Should -Match 'is not constant \(p = 0.012\).*(?s).*3.932 ± 0.4155.*3.932 ± 0.4275.*3.539 ± 0.359.*50 rows used; 0 dropped'
        $page.SelectNodes('//svg').Count | Should -Be 3
        $page.SelectNodes('//svg[1]//ellipse').Count | Should -Be 150
        $page.SelectNodes('//@id').Value | Group-Object | Where-Object Count -GT 1 | Should -BeNullOrEmpty
        $page.OuterXml | Should -Not -Match '<script|<link|<img|src=|http|@import'
        (Get-ChildItem (Split-Path $file) -Force).Name | Should -Be report.html
    }

    It 'shows a command that gives the same report' {
        Export-HeteroskedasticityReport -Path $cars.Path -Formula 'dist ~ I(speed^2)' -Title "Tom's `$cars" -PValueMethod Bootstrap -Replicates 199 -Alpha 0.1 -OutputPath $file
        $first = Read-Page $file
        $first.html.body.pre | Should -Match '-Seed 1'
        Remove-Item $file
        & ([scriptblock]::Create($first.html.body.pre))
        (Read-Page $file).html.body.div.InnerText | Should -Be $first.html.body.div.InnerText
    }

    It 'keeps names, levels and titles as text, in the SVG too' {
        $name, $level = '<script>a^{2}&', "</svg>`u{1}"
        Import-Csv "$Data/cats.csv" | ForEach-Object { @{ y = $_.Hwt; $name = $_.Bwt; g = $level + $_.Sex; '"<b>' = '<i>' } } |
            Export-HeteroskedasticityReport y $name, g -GroupBy '"<b>' -Title '</title><img src=x>' -OutputPath $file
        $page = Read-Page $file
        $page.SelectNodes('//script | //img | //b | //i').Count | Should -Be 0
        $page.html.body.h1 | Should -Be '</title><img src=x>'
        $page.SelectNodes('//svg//text').InnerText -replace "`u{2060}" | Should -Contain $name
    }

    It 'puts a Holm-adjusted overview first, and lists the groups that failed' {
        $rows = @(Import-Csv "$Data/airquality.csv") + @{ Ozone = 1; Wind = 1; Month = 'Lone' }
        (Get-Outcome { $rows | Export-HeteroskedasticityReport Ozone Wind -GroupBy Month -OutputPath $file }).Ids | Should -Be TooFewRows
        $overview, $failed = (Read-Page $file).SelectNodes('//table')[0, 1]
        $overview.tbody.tr | ForEach-Object { "$($_.ChildNodes[0].InnerText) $($_.ChildNodes[3].InnerText)" } | Should -Be '5 0.0018', '9 0.090', '8 0.135', '7 0.315', '6 0.315'
        $failed.InnerText | Should -Match 'LoneToo few rows'
    }

    It 'gives no verdict when too few replicates cannot single out a group' {
        Export-HeteroskedasticityReport Ozone Wind -Path "$Data/airquality.csv" -GroupBy Month -PValueMethod MonteCarlo -Replicates 39 -OutputPath $file -WarningAction Ignore
        (Read-Page $file).html.body.div[0].InnerText | Should -Match '(?s)no verdict.*-Replicates 200'
    }

    It 'stays small for many rows and for many groups' {
        $random = [Random]::new(1)
        [IO.File]::WriteAllLines("$TestDrive/large.csv", @('g,x,y') + $(for ($i = 0; $i -lt 60000; $i++) { "$($i % 6000),$($random.Next(1000)),$($random.Next(1000))" }))
        foreach ($grouping in @{}, @{ GroupBy = 'g' }) {
            (Export-HeteroskedasticityReport y x -Path "$TestDrive/large.csv" @grouping -Method Koenker -OutputPath $file -Force -PassThru).Length | Should -BeLessThan 1MB
        }
    }

    It 'overwrites only with -Force, and never with a failure or under -WhatIf' {
        Set-Content $file old
        (Get-Outcome { Export-HeteroskedasticityReport @cars -OutputPath $file }).Ids | Should -Be OutputExists
        (Get-Outcome { Export-HeteroskedasticityReport y x -Path "$Inputs/perfect-fit.csv" -OutputPath $file -Force }).Ids | Should -Be PerfectFit
        (Get-Outcome { Export-HeteroskedasticityReport y x -Path $file -OutputPath $file -Force }).Ids | Should -Be InvalidParameter
        (Get-Outcome { Export-HeteroskedasticityReport @cars -OutputPath "$file/below.html" }).Ids | Should -Be CannotWrite
        Export-HeteroskedasticityReport @cars -OutputPath $file -Force -WhatIf
        Get-Content $file | Should -Be old
        (Export-HeteroskedasticityReport @cars -OutputPath $file -Force -PassThru).FullName | Should -Be $file
        Get-Content $file -First 1 | Should -Be '<!DOCTYPE html>'
    }
}
