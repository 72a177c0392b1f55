PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check --constraint constraints.txt $(PIP_FLAGS)
SOURCES := app evaluation examples flows models reports schemas transforms warehouse

.PHONY: demo test lint docs install install-dev

demo: install
	@$(BIN)/fleetram demo fleetram-demo

test: install-dev
	$(BIN)/pytest --numprocesses auto --maxprocesses 4 --dist loadgroup --no-loadscope-reorder

lint: install-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

docs: install
	$(BIN)/python docs/dictionary.py > docs/data-dictionary.md

install: .venv/installed
install-dev: .venv/installed-dev

$(BIN)/python:
	$(PYTHON) -m venv .venv

# A strict editable install links each file, so it is redone whenever the list of files changes.
.venv/files: FORCE | $(BIN)/python
	@find $(SOURCES) -type f -not -path '*/__pycache__/*' | sort > $@.new
	@cmp -s $@.new $@ && rm $@.new || mv $@.new $@

.venv/installed: pyproject.toml constraints.txt .venv/files
	@echo "Installing fleetram into .venv. The first time takes a minute or two."
	@$(INSTALL) --editable . --config-settings editable_mode=strict
	@touch $@

.venv/installed-dev: pyproject.toml constraints.txt .venv/files
	@echo "Installing fleetram and its test tools into .venv. The first time takes a minute or two."
	@$(INSTALL) --editable '.[dev]' --config-settings editable_mode=strict
	@touch $@ .venv/installed

FORCE:
