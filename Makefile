# Every target sets up what it needs in .venv. Only Rust and Python must be installed: 3.10 or later
# for the example, and 3.11 for the tests, which include jMetalPy.

PYTHON ?= python3
BIN := .venv/bin
SOURCES := Cargo.toml Cargo.lock pyproject.toml $(shell find rust python -type f \
	\( -name '*.rs' -o -name '*.toml' -o -name '*.py' -o -name '*.pyi' -o -name '*.js' -o -name '*.html' \
	-o -name '*.css' \))
EXTRAS := cli,plot,html,parquet,excel,pymoo,platypus,deap,jmetal,optuna,dask
export PYO3_PYTHON := $(abspath $(BIN)/python)
# Nothing is compiled at install time, so each process must be able to keep what it compiles.
unexport PYTHONDONTWRITEBYTECODE
# Cargo would look for a job server that make does not pass on.
unexport MAKEFLAGS MFLAGS

.PHONY: example test lint-rust lint-python test-rust test-python test-compat test-packages test-page
.PHONY: test-c test-windows test-arm install-c c-header bench compare fuzz
.PHONY: docs test-docs lint-workflows

example: .venv/example
	$(BIN)/python examples/nsga2_grid.py

# Clippy works while pip installs, in a folder of its own so that neither waits for cargo's lock.
test:
	$(MAKE) -j2 test-python lint-rust lint-python test-rust

lint-rust: export CARGO_TARGET_DIR := $(abspath target/lint)
lint-rust: .venv/pip
	cargo fmt --all --check
	cargo fmt --check --manifest-path benches/rust/Cargo.toml
	rustfmt --check --edition 2024 tests/packages/downstream.rs tests/c/beside_rust.rs
	cargo clippy --quiet --workspace --all-targets --all-features -- -D warnings
	@# This one also checks the crate without its features.
	cargo clippy --quiet --manifest-path benches/rust/Cargo.toml -- -D warnings
	RUSTDOCFLAGS="-D warnings" cargo doc --quiet --no-deps --all-features

lint-python: .venv/test
	$(BIN)/ruff format --check
	$(BIN)/ruff check
	$(BIN)/mypy
	$(BIN)/python -m mypy.stubtest pareto_archive._core

test-rust: .venv/test
	cargo test --quiet --workspace --all-features
	target/debug/examples/keep_trade_offs
	$(BIN)/python tests/c/check.py --quick

test-python: .venv/test
	$(BIN)/pytest -q -n auto

# It needs the whole git history. The first run also builds cargo-semver-checks.
test-compat: .venv/test
	$(BIN)/pip install --quiet --group compat
	$(BIN)/python tests/compat/check.py -n auto

test-packages: .venv/pip
	$(BIN)/pip install --quiet --group packages
	$(BIN)/python tests/packages/check.py

# It needs Debian's cmake, gfortran, valgrind and pkg-config.
test-c: .venv/test
	$(BIN)/python tests/c/check.py

# It needs micromamba, and Debian's wine, wine64 and gcc-mingw-w64-x86-64-win32.
test-windows: .venv/pip
	$(BIN)/pip install --quiet --group packages
	$(BIN)/python tests/windows/check.py

test-arm:
	tests/arm/run.sh

# PREFIX is /usr/local unless you give it. DESTDIR goes before it.
install-c:
	rust/pareto-archive-c/install.sh

c-header:
	$(PYTHON) tests/c/check.py --write-header

# It needs Chromium, which Debian has as `chromium`, and leaves its screenshots in out/page.
test-page: .venv/test
	$(BIN)/pip install --quiet --group page
	$(BIN)/pytest -q tests/cli/page_in_browser.py

# The gallery times a run, so it needs the release build. Any warning fails the build.
docs: .venv/docs
	$(BIN)/cffconvert --validate
	rm -rf out/docs out/doctrees docs/gallery docs/generated
	$(BIN)/sphinx-build --quiet --nitpicky --fail-on-warning --doctree-dir out/doctrees docs out/docs
	@echo 'Open out/docs/index.html.'

test-docs: docs
	$(BIN)/pytest -q --noconftest tests/docs/built_site.py

# It uses the actionlint on your PATH, or else has micromamba install one.
lint-workflows: export PATH := $(PATH):$(abspath target/actionlint/bin)
lint-workflows:
	command -v actionlint >/dev/null || \
		micromamba create --quiet --yes --prefix $(abspath target/actionlint) -c conda-forge actionlint shellcheck
	env actionlint

# Runs every suite, or with SUITES="archives volumes" only those.
bench: .venv/bench
	$(BIN)/python benches/run.py $(SUITES)

compare: .venv/bench
	$(BIN)/python benches/compare_rules.py

fuzz: .venv/test
	FUZZ_SECONDS=600 cargo test --workspace --all-features --test fuzz -- --nocapture
	$(BIN)/python fuzz/table.py --seconds 600

# Dependency groups need pip 25.1.
.venv/pip:
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet "pip>=25.1"
	touch $@

# The tests share their build of the core with `cargo test`, and it has overflow checks.
.venv/test: export MATURIN_PEP517_ARGS := --profile dev
.venv/test: BUILD = a test build of the Rust core
.venv/example .venv/bench .venv/docs: BUILD = the optimised release build of the Rust core
.venv/test .venv/bench .venv/docs: WANTED = ".[$(EXTRAS)]" --group $*
.venv/example: WANTED = ".[plot,pymoo]"

INSTALLS := .venv/example .venv/test .venv/bench .venv/docs
$(INSTALLS): .venv/%: .venv/pip $(SOURCES)
	@echo 'Installing packages into .venv, and compiling $(BUILD).'
	@echo 'The first time, that takes about three minutes on two cores.'
	rm -f $(INSTALLS)
	$(BIN)/pip install --quiet --no-compile $(WANTED)
	touch $@
