PYTHON ?= python3
BIN := .venv/bin

.PHONY: run test differential released-docs

run: .venv/installed
	$(BIN)/msd solve examples/table1.toml

test: .venv/installed-test
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/pytest --numprocesses auto --dist worksteal

differential: .venv/installed-test
	$(BIN)/python -m tests.easylocal.differential --functions 3000 --jobs 2

released-docs: .venv/installed-test
	git archive --prefix=released/ b526a07 README.md docs examples | tar -x -C .venv
	DOCS_ROOT=$(CURDIR)/.venv/released $(BIN)/pytest tests/test_docs.py -k snippets --numprocesses auto

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml | $(BIN)/python
	$(BIN)/pip install --quiet --editable .
	$(BIN)/python -m compileall -q easylocal problems
	touch $@

.venv/installed-test: pyproject.toml | $(BIN)/python
	$(BIN)/pip install --quiet --editable ".[test]"
	$(BIN)/python -m compileall -q easylocal problems
	touch $@ .venv/installed
