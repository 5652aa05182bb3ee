# Every target sets up what it needs in .venv. Only Rust and Python 3.10 or later must be installed.

PYTHON ?= python3
BIN := .venv/bin
SOURCES := Cargo.toml Cargo.lock pyproject.toml $(shell find rust python -type f \
	\( -name '*.rs' -o -name '*.toml' -o -name '*.py' -o -name '*.pyi' \))
EXTRAS := cli,plot,pymoo,platypus,deap,jmetal,optuna,dask
export PYO3_PYTHON := $(abspath $(BIN)/python)

.PHONY: example test lint test-rust test-python test-packages bench compare fuzz

example: .venv/example
	$(BIN)/python examples/nsga2_grid.py

test: lint test-rust test-python

lint: .venv/test
	cargo fmt --all --check
	cargo fmt --check --manifest-path benches/rust/Cargo.toml
	cargo clippy --quiet --workspace --all-targets --all-features -- -D warnings
	cargo clippy --quiet -- -D warnings
	cargo clippy --quiet --manifest-path benches/rust/Cargo.toml --target-dir target -- -D warnings
	RUSTDOCFLAGS="-D warnings" cargo doc --quiet --no-deps --all-features
	$(BIN)/ruff format --check
	$(BIN)/ruff check
	$(BIN)/mypy
	$(BIN)/python -m mypy.stubtest pareto_archive._core

test-rust:
	cargo test --workspace --exclude pareto-archive-py --all-features
	cargo run --quiet --profile test --all-features --example keep_trade_offs

test-python: .venv/test
	$(BIN)/pytest -q -n auto

test-packages: .venv/test
	$(BIN)/python tests/packages/check.py

bench: .venv/bench
	$(BIN)/python benches/run.py

compare: .venv/bench
	$(BIN)/python benches/compare_rules.py

fuzz: .venv/test
	FUZZ_SECONDS=600 cargo test --all-features --test fuzz -- --nocapture
	$(BIN)/python fuzz/table.py --seconds 600

# Dependency groups need pip 25.1.
.venv/pip:
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet "pip>=25.1"
	touch $@

.venv/example: .venv/pip $(SOURCES)
	$(BIN)/pip install --quiet ".[plot,pymoo]"
	touch $@

.venv/test .venv/bench: .venv/%: .venv/pip $(SOURCES)
	$(BIN)/pip install --quiet ".[$(EXTRAS)]" --group $*
	touch $@
