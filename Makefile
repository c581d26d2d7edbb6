PYTHON ?= python3
BIN := .venv/bin

.PHONY: run test differential

run: .venv/installed
	$(BIN)/msd solve examples/table1.toml

test: .venv/installed-test
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/pytest --numprocesses auto --dist worksteal

differential: .venv/installed-test
	$(BIN)/python -m tests.easylocal.differential --functions 3000 --jobs 2

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml | $(BIN)/python
	$(BIN)/pip install --quiet --editable .
	touch $@

.venv/installed-test: pyproject.toml | $(BIN)/python
	$(BIN)/pip install --quiet --editable ".[test]"
	touch $@ .venv/installed
