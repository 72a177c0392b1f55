PYTHON ?= python3
WINE_FOLDER ?= $(HOME)/.cache/fleetram-windows
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check --constraint constraints.txt $(PIP_FLAGS)
SOURCES := app evaluation examples flows models reports schemas transforms warehouse

.PHONY: demo test quick windows lint docs install install-dev

demo: install
	@$(BIN)/fleetram demo fleetram-demo

test: install-dev
	$(BIN)/pytest --numprocesses auto --maxprocesses 4 --dist loadgroup --no-loadscope-reorder

quick: install-dev
	$(BIN)/pytest --quick --quiet -r fE --numprocesses auto --maxprocesses 4 --dist loadgroup

# The tests on Python for Windows, under Wine. For a part of them: make windows TESTS=tests/flows
windows:
	.ci/windows $(WINE_FOLDER) $(TESTS)

lint: install-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

docs: install
	$(BIN)/python docs/lineage.py > docs/lineage.md
	$(BIN)/python docs/dictionary.py > docs/data-dictionary.md
	$(BIN)/python docs/findings.py > docs/findings.md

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
