# Each target does all the set-up that it needs.

PYTHON ?= python3
ARGS ?= solve congruent 157
VENV := .venv
BIN := $(VENV)/bin
SUDO := $(if $(filter 0,$(shell id -u)),,sudo)
SOURCES := Cargo.toml Cargo.lock pyproject.toml $(shell find src -name '*.rs')

export PYO3_PYTHON := $(abspath $(BIN)/python)

.PHONY: run install test lint test-slow bench peers m4 clean

run: install
	$(BIN)/ecrec $(ARGS)

install: $(VENV)/installed

test: lint
	cargo test --locked
	$(BIN)/pytest

lint: $(VENV)/installed $(VENV)/tools
	cargo fmt --check
	cargo clippy --locked --all-features --all-targets -- -D warnings
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/stubtest ecrec._core

test-slow: $(VENV)/installed $(VENV)/tools
	cargo test --locked -- --ignored
	$(BIN)/pytest -m slow

bench: $(VENV)/installed $(VENV)/tools
	$(BIN)/python benches/run.py $(ONLY)
	$(if $(ONLY),,cargo bench --locked --bench lattice)

# PARI and mwrank, for the benchmarks and the slow tests.
peers:
	micromamba create --yes --quiet --prefix ./.peers --channel conda-forge "pari=2.17" eclib

$(BIN)/pip:
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet "pip>=25.1"

$(VENV)/installed: $(SOURCES) | $(BIN)/pip m4
	$(BIN)/pip install --quiet --editable .
	touch $@

$(VENV)/tools: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --group dev
	touch $@

# GMP is built from source, and its build needs m4.
m4:
	@if command -v m4 >/dev/null; then :; \
	elif command -v apt-get >/dev/null; then \
		$(SUDO) apt-get install -y m4 || { $(SUDO) apt-get update && $(SUDO) apt-get install -y m4; }; \
	elif command -v dnf >/dev/null; then $(SUDO) dnf install -y m4; \
	elif command -v pacman >/dev/null; then $(SUDO) pacman -S --noconfirm m4; \
	elif command -v zypper >/dev/null; then $(SUDO) zypper install -y m4; \
	elif command -v apk >/dev/null; then $(SUDO) apk add m4; \
	elif command -v brew >/dev/null; then brew install m4 && brew link --force m4; \
	else echo "Install m4, then run this command again." >&2; exit 1; fi

clean:
	rm -rf $(VENV) target python/ecrec/*.so
