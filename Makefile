PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
INSTALLED := $(VENV)/installed

.PHONY: run test lint bench dist-check sanitize clean

run: $(INSTALLED)
	$(BIN)/ladderfpp speed ladder --vertical 1/2 --digits 50

test: lint
	$(BIN)/pytest

lint: $(INSTALLED)
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	PATH="$(abspath $(BIN)):$$PATH" cython-lint fpp_ext/*.pyx fpp_ext/*.pxd
	$(BIN)/mypy

bench: $(INSTALLED)
	$(BIN)/python bench

dist-check: $(INSTALLED)
	tools/check_dist.sh $(BIN)/python

sanitize: $(INSTALLED)
	tools/sanitize.sh $(BIN)/python

$(INSTALLED): pyproject.toml setup.py $(wildcard fpp_ext/*)
	$(PYTHON) -m venv $(VENV)
	$(BIN)/pip install --quiet --editable ".[dev]"
	touch $@

clean:
	rm -rf $(VENV) build dist src/*.egg-info src/ladderfpp/_kernels/*.so
