name: Test

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        os: [windows-latest, macos-latest, ubuntu-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 40
    steps:
      - uses: actions/checkout@v4

      - uses: actions/setup-dotnet@v4
        with:
          dotnet-version: 10.0.x

      - name: Test in PowerShell 7
        run: dotnet tool exec PowerShell@7.6.10 --yes -- ./build.ps1 -Test
        shell: bash

      - name: Test in Windows PowerShell 5.1
        if: ${{ runner.os == 'Windows' && !cancelled() }}
        run: ./tools/Test-WindowsPowerShell.ps1
        shell: powershell
