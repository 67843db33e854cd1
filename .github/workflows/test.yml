name: Test

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  test:
    runs-on: ubuntu-latest
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v6
        with:
          fetch-depth: 0  # one test installs mixlib from this clone
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
          cache: pip
      - name: Test, with the runner's Chrome as the browser
        run: CHROMIUM="$(command -v google-chrome)" make test

  wheel:
    strategy:
      fail-fast: false
      matrix:
        system: [windows-latest, macos-latest]
    runs-on: ${{ matrix.system }}
    timeout-minutes: 30
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
          cache: pip
      - run: pip wheel . --no-deps --wheel-dir dist
      - run: pip install dist/mixlib-*.whl
      - name: Check the audit, away from the clone
        working-directory: ${{ runner.temp }}
        run: mixlib reproduce --check
