# Checks the source, builds the installer, and installs it on Windows. See CONTRIBUTING.md.
name: CI

on:
  push:
    branches: [main]
    tags: ["v*"]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

env:
  PYTHON_VERSION: "3.13.2"
  # Of python.org's embeddable amd64 zip. A tag is not built until someone has verified and set it.
  PYTHON_SHA256: ""

jobs:
  checks:
    runs-on: ubuntu-24.04
    timeout-minutes: 90
    container:
      image: debian:12
      options: --init # reaps the processes that Wine and LibreOffice leave
    steps:
      - name: Install git, without which the checkout has no history
        run: |
          apt-get update -qq
          apt-get install -qq --no-install-recommends git ca-certificates
          git config --global --add safe.directory "$GITHUB_WORKSPACE"
      - uses: actions/checkout@v5
        with:
          fetch-depth: 0 # the tests open what earlier releases saved
          persist-credentials: false
      - run: .ci/run

  installer:
    runs-on: ubuntu-24.04
    timeout-minutes: 30
    container: debian:12
    steps:
      - name: Install the tools
        run: |
          apt-get update -qq
          apt-get install -qq --no-install-recommends ca-certificates curl nsis python3-venv
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - name: Fetch Python from python.org
        run: |
          name="python-$PYTHON_VERSION-embed-amd64.zip"
          curl --fail --silent --show-error --location --retry 3 --output python.zip \
            "https://www.python.org/ftp/python/$PYTHON_VERSION/$name"
      - name: Check its hash
        run: |
          sha256sum python.zip
          if [ -n "$PYTHON_SHA256" ]; then
            echo "$PYTHON_SHA256  python.zip" | sha256sum --check
          elif [ "$GITHUB_REF_TYPE" = tag ]; then
            echo "::error::A release needs PYTHON_SHA256; see CONTRIBUTING.md"
            exit 1
          else
            echo "::warning::PYTHON_SHA256 is not set, so this build is not for users"
          fi
      - name: Build
        run: |
          python3 run.py installer --out dist --python python.zip
          cd dist
          sha256sum xlbond-setup.exe | tee xlbond-setup.exe.sha256
      - uses: actions/upload-artifact@v6
        with:
          name: xlbond-setup
          path: dist
          if-no-files-found: error

  # The runner has no Excel, so this is all but `xlbond doctor --excel`.
  windows:
    needs: installer
    runs-on: windows-2025
    timeout-minutes: 45
    defaults:
      run:
        shell: pwsh
    env:
      PYTHONIOENCODING: utf-8
    steps:
      - uses: actions/checkout@v5
        with:
          fetch-depth: 0
          persist-credentials: false
      - uses: actions/setup-python@v6
        with:
          python-version: ${{ env.PYTHON_VERSION }}
      - uses: actions/download-artifact@v7
        with:
          name: xlbond-setup
          path: dist
      - name: Fetch pytest, and have each release make a workbook with its macros
        shell: bash
        run: |
          python -m pip install --quiet --target build/pytest 'pytest>=8' 'hypothesis>=6.100'
          python -m pip install --quiet --requirement installer/requirements.txt
          for release in released:0c1ed50 released_0_2:4832b19; do
            name=${release%:*}
            mkdir "build/$name"
            git archive "${release#*:}" xlbond workbooks | tar -x -C "build/$name"
            (cd "build/$name" && python -m xlbond new fixed "../$name.xlsm" --macros)
          done
      - name: Install
        run: |
          $setup = Start-Process dist\xlbond-setup.exe -ArgumentList /S -Wait -PassThru
          Get-Content "$env:TEMP\xlbond-setup.log"
          "INSTALLED=$env:LOCALAPPDATA\Programs\xlbond" >> $env:GITHUB_ENV
          exit $setup.ExitCode
      - name: Doctor
        run: '& "$env:INSTALLED\xlbond.cmd" doctor'
      - name: The native tests, on the installed Python
        env:
          XLBOND_TEST_SETUP: "1"
          XLBOND_TEST_RELEASED: ${{ github.workspace }}\build
        run: |
          # xlbond is imported before pytest puts the checkout on the path.
          $start = 'import sys, xlbond; sys.path.append(sys.argv[1]); import pytest; sys.exit(pytest.main(sys.argv[2:]))'
          # Each file gets a process of its own, since xlwings' DLL remembers a server that a test killed.
          $status = 0
          foreach ($file in Get-ChildItem tests\windows\native\test_*.py) {
            & "$env:INSTALLED\python.exe" -B -c $start "$PWD\build\pytest" -p no:faulthandler $file.FullName
            if ($LASTEXITCODE) { $status = 1 }
          }
          exit $status
      - name: Remove
        run: |
          # Run from its own folder, the uninstaller gives no exit code.
          Copy-Item "$env:INSTALLED\uninstall.exe" build\remove.exe
          $removal = Start-Process build\remove.exe -ArgumentList "/S _?=$env:INSTALLED" -Wait -PassThru
          Get-Content "$env:TEMP\xlbond-setup.log"
          if ($removal.ExitCode) { exit $removal.ExitCode }
          if (Test-Path "$env:INSTALLED\python.exe") { throw "Python was left behind" }
          if (Test-Path "$env:APPDATA\Microsoft\Excel\XLSTART\xlbond.xlam") { throw "The add-in was left behind" }
