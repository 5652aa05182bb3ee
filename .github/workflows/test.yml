name: test

on:
  push:
  pull_request:

permissions:
  contents: read

concurrency:
  group: test-${{ github.ref }}
  cancel-in-progress: true

jobs:
  test:
    runs-on: ubuntu-24.04
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
        with:
          # The releases are taken from the history.
          fetch-depth: 0
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      # A newer clippy has new lints, so the compiler is raised by a commit.
      - run: |
          rustup toolchain install 1.95 --profile minimal --component clippy,rustfmt
          rustup override set 1.95
      - run: make test
      - run: make test-compat

  c:
    runs-on: ubuntu-24.04
    timeout-minutes: 40
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - run: sudo apt-get update && sudo apt-get install -y cmake gfortran valgrind pkg-config
      - run: make test-c

  # The tests that `make test-windows` runs under Wine, on the real systems.
  other-systems:
    strategy:
      fail-fast: false
      matrix:
        os: [windows-2025, macos-15]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 40
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.12"
      - run: pip install ".[cli,plot,html,parquet,excel]" -r tests/windows/requirements.txt
        env:
          MATURIN_PEP517_ARGS: --profile dev
      - run: pytest -q @tests/windows/tests.txt
      - run: cargo test --locked --all-features -p pareto-archive -p pareto-archive-c
      - name: Install the C libraries, and run the CMake example
        if: runner.os == 'macOS'
        run: |
          make install-c PREFIX="$RUNNER_TEMP/prefix"
          cmake -S examples/cpp -B build -DCMAKE_PREFIX_PATH="$RUNNER_TEMP/prefix"
          cmake --build build
          build/beams
