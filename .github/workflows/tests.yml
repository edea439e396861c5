# This workflow has not yet been run, and the project has never been run on Windows or macOS.
# Expect to mend both it and some tests the first time.
name: Tests

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  linux:
    runs-on: ubuntu-latest
    timeout-minutes: 90
    # .ci/run installs Chromium, Redis and nginx from Debian's packages, as root.
    container: python:${{ matrix.python }}-bookworm
    strategy:
      fail-fast: false
      matrix:
        python: ["3.11", "3.13"]
    steps:
      - uses: actions/checkout@v4
      - run: git config --global --add safe.directory "$PWD"
      - run: bash .ci/run

  desktop:
    runs-on: ${{ matrix.system }}
    timeout-minutes: 90
    strategy:
      fail-fast: false
      matrix:
        include:
          - system: windows-latest
            browser: C:\Program Files\Google\Chrome\Application\chrome.exe
          - system: macos-latest
            browser: /Applications/Google Chrome.app/Contents/MacOS/Google Chrome
    env:
      CEDAR_BROWSER: ${{ matrix.browser }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.13"
      # The hosting tests need gunicorn, Redis and nginx, and are left to Linux.
      - run: python run.py test --ignore tests/browser/test_hosting.py
