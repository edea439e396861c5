PYTHON ?= python3
BIN := .venv/bin

.PHONY: run test quick lint bench

run:
	$(PYTHON) run.py $(ARGS)

test:
	$(PYTHON) run.py test -n auto $(ARGS)

# For between commits: all but the browser tests and those marked slow.
quick: .venv/.test
	$(BIN)/ruff check .
	$(PYTHON) run.py test -q -n auto -m "not slow" --ignore tests/browser $(ARGS)

lint: .venv/.test node_modules/.installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-logo
	npm run --silent lint

# As in: make bench ARGS="room --against b58a09c"
bench: .venv/.test
	$(BIN)/python -m benchmarks $(ARGS)

.venv/.test: requirements.txt requirements-dev.txt pyproject.toml
	$(PYTHON) run.py setup
	@touch $@

node_modules/.installed: package.json package-lock.json
	@command -v npm >/dev/null || { echo "make lint needs Node.js 18 or later, with npm."; exit 1; }
	npm ci --silent --no-audit --no-fund
	@touch $@
