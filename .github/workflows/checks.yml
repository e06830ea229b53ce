name: Checks

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  checks:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, windows-latest]
        python: ["3.11", "3.14"]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 40
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: ${{ matrix.python }}
          cache: pip
      - name: Linters and tests
        if: runner.os == 'Linux'
        run: bash .ci/run
      - name: The tests that a deploy runs
        if: runner.os == 'Windows'
        run: python run.py robotpy test
      - name: Every test
        if: runner.os == 'Windows'
        run: python run.py pytest
