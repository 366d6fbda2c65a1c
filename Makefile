PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
LIBRARY := $(VENV)/library-installed
TOOLS := $(VENV)/tools-installed

.PHONY: run test lint bench dist-check oldest-flint sanitize aarch64 clean

run: $(LIBRARY)
	$(BIN)/ladderfpp speed ladder --vertical 1/2 --digits 50

test: lint
	$(BIN)/pytest --numprocesses 2 --dist loadfile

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

# The types show what the oldest python-flint lacks, and the examples run on its FLINT.
oldest-flint: $(TOOLS)
	$(BIN)/pip install --quiet --upgrade --target $(VENV)/oldest python-flint==0.8.0
	PYTHONPATH=$(VENV)/oldest $(BIN)/mypy --cache-dir=/dev/null
	PYTHONPATH=$(VENV)/oldest $(BIN)/pytest docs README.md tests/test_docs.py

sanitize: $(TOOLS)
	tools/sanitize.sh $(BIN)/python

# Slow, so CI leaves it out. TESTS chooses some, as in TESTS=tests/interval.
aarch64: $(TOOLS)
	tools/test_aarch64.sh $(BIN)/python $(TESTS)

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
