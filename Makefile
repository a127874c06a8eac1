PYTHON ?= $(shell python3.11 -c '' 2>/dev/null && echo python3.11 || echo python3)
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check --no-compile --constraint constraints.txt
# On every core and without the libraries' own tests, this takes half as long as it takes pip.
COMPILE_LIBRARIES := $(BIN)/python -m compileall -qq -j 0 -x '/tests/' .venv/lib || true
# Three keep two cores busy, since some tests wait for a server.
WORKERS ?= 3
PYTEST := $(BIN)/python -m pytest --numprocesses $(WORKERS) --dist worksteal

.PHONY: demo test test-all compiled benchmarks lint format install install-dev

# Only at a terminal is there someone to stop the server.
demo: install
	@if [ -t 0 ] && [ -t 1 ]; then $(BIN)/twin demo --serve; else $(BIN)/twin demo; fi

test: compiled
	$(PYTEST)

test-all: compiled
	$(PYTEST) -m ''

# Where Python is told to write no bytecode, each process that a test starts would compile the source again.
compiled: install-dev
	@$(BIN)/python -m compileall -q twin api jobs migrations

benchmarks: compiled
	$(BIN)/python -m benchmarks

lint: install-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

format: install-dev
	$(BIN)/ruff check --fix-only .
	$(BIN)/ruff format .

install: .venv/.installed
install-dev: .venv/.installed-dev

# pip is the last thing that venv makes, so a run that broke off is made again. A recent one installs much faster.
$(BIN)/pip:
	@$(PYTHON) -c 'import sys; (3, 11) <= sys.version_info < (3, 15) or sys.exit("Python 3.11 to 3.14 is needed: make PYTHON=/path/to/python3.11")'
	$(PYTHON) -m venv .venv
	$(INSTALL) pip==26.3.1

.venv/.installed: pyproject.toml constraints.txt | $(BIN)/pip
	$(INSTALL) --editable .
	@$(COMPILE_LIBRARIES)
	@touch $@

.venv/.installed-dev: pyproject.toml constraints.txt | $(BIN)/pip
	$(INSTALL) --editable '.[dev]'
	@$(COMPILE_LIBRARIES)
	@touch $@ .venv/.installed
