BeforeAll {
    . "$PSScriptRoot/Support.ps1"

    function New-Workbook([string[]] $Rows) {
        # A copy of merged.xlsx with other rows, written as 'x|y'. A cell may be a #error or an =formula.
        $xml = foreach ($row in $Rows) {
            $cells = switch -Regex ($row.Split('|')) {
                '^$' { '<c/>' }
                '^[\d.]+$' { "<c><v>$_</v></c>" }
                '^#' { "<c t='e'><v>$_</v></c>" }
                '^=' { "<c><f>$($_.Substring(1))</f></c>" }
                default { "<c t='inlineStr'><is><t>$_</t></is></c>" }
            }
            "<row>$cells</row>"
        }
        $path = Join-Path $TestDrive "$(New-Guid).xlsx"
        Copy-Item -LiteralPath "$Inputs/merged.xlsx" -Destination $path
        Add-Type -AssemblyName System.IO.Compression, System.IO.Compression.FileSystem
        $zip = [IO.Compression.ZipFile]::Open($path, 'Update')
        $zip.GetEntry('xl/worksheets/sheet1.xml').Delete()
        $writer = [IO.StreamWriter]::new($zip.CreateEntry('xl/worksheets/sheet1.xml').Open())
        $writer.Write("<worksheet><sheetData>$xml</sheetData></worksheet>")
        $writer.Dispose()
        $zip.Dispose()
        $path
    }

    $plainRows = @(Get-Content -LiteralPath "$Inputs/plain.csv") -replace ',', '|'
}

Describe 'A workbook' {
    It 'gives the result of its table, between a title and closing lines' {
        $path = New-Workbook (@('Assay 7', '') + $plainRows + @('', 'Source: the lab', 'Checked by|Ann'))
        $result = Test-Heteroskedasticity y x -Path $path -Method Koenker
        Assert-Close $result.Statistic $Plain
        $result.DroppedCount | Should -Be 0
    }

    It 'gives the address of a typo in its last row' {
        $path = New-Workbook (@('Assay 7', '') + $plainRows + @('', '9|1O.5'))
        $outcome = Get-Outcome { Test-Heteroskedasticity y x -Path $path }
        $outcome.Ids | Should -Be NotANumber
        "$($outcome.Errors)" | Should -Match 'cell B13'
    }

    It 'warns of formulas without a result, and notes them' {
        $path = New-Workbook ($plainRows + '9|=A10*2')
        $outcome = Get-Outcome { Test-Heteroskedasticity y x -Path $path -Method Koenker }
        Assert-Close $outcome.Results[0].Statistic $Plain
        "$($outcome.Warnings)" | Should -Match '1 formula.*B10'
        $outcome.Results[0].Note | Should -Match 'formula'
    }

    It 'names the formulas when they leave no row' {
        $path = New-Workbook 'x|y', '1|=A2', '2|=A3', '3|=A4'
        $outcome = Get-Outcome { Test-Heteroskedasticity y x -Path $path }
        $outcome.Ids | Should -Be NoRows
        "$($outcome.Errors)" | Should -Match 'formula'
    }

    It 'treats an error in a category as a text file does' {
        $rows = 'g|y', 'a|1', 'a|2', 'a|4', '#N/A|3', '#N/A|9', 'b|5', 'b|8', 'b|7'
        $csv = Join-Path $TestDrive errors.csv
        Set-Content -LiteralPath $csv $rows
        $expected = Get-RegressionFit y g -Path $csv -WarningAction SilentlyContinue
        $actual = Get-RegressionFit y g -Path (New-Workbook $rows) -WarningAction SilentlyContinue
        $actual.Coefficients.Estimate | Should -Be $expected.Coefficients.Estimate
        $actual.Note | Should -Match '#N/A'
    }
}
