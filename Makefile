PYTHON ?= python3
BIN := .venv/bin
INSTALLER ?= $(BIN)/pip install
PYTEST := $(BIN)/pytest --numprocesses 2 --dist loadgroup --no-loadscope-reorder
INSTALLED := .venv/installed
FRONTEND := $(shell find frontend -name node_modules -prune -o -type f -print)

.PHONY: install run test test-all lint lint-types lint-frontend lint-python schema

# Without cached bytecode, each process that a test starts would compile Macrodesk again.
unexport PYTHONDONTWRITEBYTECODE

install: $(INSTALLED)

# Installing also builds the frontend, so a change there installs again.
$(INSTALLED): pyproject.toml constraints.txt scripts/build_hook.py $(FRONTEND)
	@$(PYTHON) -c 'import sys; sys.exit("Macrodesk needs Python 3.11 or later." if sys.version_info < (3, 11) else 0)'
	test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	$(INSTALLER) --quiet --constraint constraints.txt --editable '.[dev]'
	touch $@

run: $(INSTALLED)
	$(BIN)/macrodesk serve $(ARGS)

# With ARGS, one of the two parts may have no tests, for which pytest's status is 5.
NONE_IS_FINE := $(if $(ARGS),|| test $$? = 5)

test: $(INSTALLED)
	$(PYTEST) -m 'not slow' $(ARGS) $(if $(filter test-all,$(MAKECMDGOALS)),$(NONE_IS_FINE))

# Adds the long estimations, the browser, PostgreSQL and Redis, the faults and the package.
test-all: test
	$(PYTEST) -m slow $(ARGS) $(NONE_IS_FINE)

lint: lint-types lint-python lint-frontend

lint-types: $(INSTALLED)
	$(BIN)/mypy

lint-python: $(INSTALLED)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/lint-imports --no-cache

lint-frontend: $(INSTALLED)
	$(BIN)/python scripts/npm.py run lint
	$(BIN)/python -m scripts.write_schema --check

# After a change to a route: regenerate the browser's types.
schema: $(INSTALLED)
	$(BIN)/python -m scripts.write_schema
