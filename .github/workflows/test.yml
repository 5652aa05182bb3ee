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
