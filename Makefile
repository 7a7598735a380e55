PYTHON ?= python3
BIN := .venv/bin
INSTALLED := .venv/installed
FRONTEND := $(shell find frontend -name node_modules -prune -o -type f -print)

.PHONY: install run test lint schema

install: $(INSTALLED)

# Installing also builds the frontend, so a change there installs again.
$(INSTALLED): pyproject.toml constraints.txt scripts/build_hook.py $(FRONTEND)
	@$(PYTHON) -c 'import sys; sys.exit("Macrodesk needs Python 3.11 or later." if sys.version_info < (3, 11) else 0)'
	test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --constraint constraints.txt --editable '.[dev]'
	touch $@

run: $(INSTALLED)
	$(BIN)/macrodesk serve $(ARGS)

test: $(INSTALLED)
	$(BIN)/pytest --numprocesses 2 --dist loadgroup --no-loadscope-reorder $(ARGS)

lint: $(INSTALLED)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache
	$(BIN)/python scripts/npm.py run lint
	$(BIN)/python -m scripts.write_schema --check

# After a change to a route: regenerate the browser's types.
schema: $(INSTALLED)
	$(BIN)/python -m scripts.write_schema
