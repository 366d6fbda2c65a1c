PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
LIBRARY := $(VENV)/library-installed
TOOLS := $(VENV)/tools-installed

.PHONY: run test lint bench dist-check sanitize clean

run: $(LIBRARY)
	$(BIN)/ladderfpp speed ladder --vertical 1/2 --digits 50

test: lint
	$(BIN)/pytest

lint: $(TOOLS)
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	PATH="$(abspath $(BIN)):$$PATH" cython-lint fpp_ext/*/*.pyx fpp_ext/*/*.pxd
	$(BIN)/lint-imports --no-cache
	$(BIN)/mypy

bench: $(TOOLS)
	$(BIN)/python bench

dist-check: $(TOOLS)
	tools/check_dist.sh $(BIN)/python

sanitize: $(TOOLS)
	tools/sanitize.sh $(BIN)/python

$(LIBRARY): pyproject.toml setup.py $(wildcard fpp_ext/*/*)
	$(PYTHON) -m venv $(VENV)
	$(BIN)/pip install --quiet --editable .
	touch $@

# The extra "dev" alone: asking pip for ".[dev]" would compile the kernels again.
$(TOOLS): $(LIBRARY)
	$(BIN)/pip install --quiet "ladderfpp[dev]"
	touch $@

clean:
	rm -rf $(VENV) build dist src/*.egg-info src/ladderfpp/_kernels/*/*.so
