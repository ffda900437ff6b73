# Each target does all the set-up that it needs.

PYTHON ?= python3
ARGS ?= solve congruent 157
VENV := .venv
BIN := $(VENV)/bin
SOURCES := Cargo.toml Cargo.lock pyproject.toml $(shell find src -name '*.rs')

export PYO3_PYTHON := $(abspath $(BIN)/python)
# GMP's build needs m4. Where the system has none, cargo finds the one among the tools.
export PATH := $(PATH):$(abspath $(BIN))

.PHONY: run install test lint test-install test-slow bench campaign peers dist notices clean

run: install
	$(BIN)/ecrec $(ARGS)

install: $(VENV)/installed

test: lint
	cargo test --locked
	$(BIN)/pytest
	$(MAKE) test-install

lint: $(VENV)/installed $(VENV)/tools
	cargo fmt --check
	cargo clippy --locked --all-features --all-targets -- -D warnings
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/stubtest ecrec._core

test-install: $(VENV)/tools
	$(BIN)/pytest -m "install and not slow" tests/test_install.py

test-slow: $(VENV)/installed $(VENV)/tools
	cargo test --locked -- --ignored
	$(BIN)/pytest -m slow

bench: $(VENV)/installed $(VENV)/tools
	$(BIN)/python benches/run.py $(ONLY)
	$(if $(ONLY),,cargo bench --locked)

# Searches for every record that is missing, then sweeps the survey's ranges. It can be resumed.
campaign: install
	$(BIN)/python -m ecrec.survey.campaign unsolved --store campaign.db
	$(BIN)/python -m ecrec.survey.campaign ranges --store campaign.db

# PARI and mwrank, for the benchmarks and the slow tests.
peers:
	micromamba create --yes --quiet --prefix ./.peers --channel conda-forge "pari=2.17" eclib

# An sdist, and a wheel for this machine built from it.
dist: $(VENV)/tools
	$(BIN)/python -m build

# Run this when Cargo.lock changes.
notices:
	$(PYTHON) scripts/crate_notices.py > licenses/CRATES.txt

$(BIN)/pip:
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet "pip>=25.1"

$(VENV)/installed: $(SOURCES) | $(BIN)/pip
	$(BIN)/pip install --quiet --editable .
	$(BIN)/python -m compileall -q python
	touch $@

$(VENV)/tools: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --group dev
	touch $@

clean:
	rm -rf $(VENV) dist target python/ecrec/*.so
