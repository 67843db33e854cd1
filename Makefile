# Each target builds the environment that it needs, in .venv.
PYTHON ?= python3
BIN := .venv/bin
PYTEST := OMP_NUM_THREADS=1 $(BIN)/pytest -n auto --maxprocesses 4 --dist loadfile --no-loadscope-reorder -rs

.PHONY: reproduce lab site style quick test cross-check floors benchmark publish

reproduce: .venv/ready  ## run every notebook, and write results/report.html
	$(BIN)/mixlib reproduce

lab: .venv/ready  ## open the notebooks in JupyterLab
	$(BIN)/mixlib lab

site: .venv/ready  ## write site/, where the report and the lessons need no Python
	$(BIN)/mixlib site

style: .venv/ready-to-test  ## style, the directions of import, and types
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/lint-imports --no-logo
	$(BIN)/mypy

quick: style  ## those, and the library's tests: no notebook or browser
	$(PYTEST) tests --ignore tests/product -m "not slow"

test: style  ## every test, and the notebooks' stored outputs
	$(PYTEST) --nbval --nbval-current-env --durations 10

cross-check: .venv/ready-to-test  ## hold the solvers against each other on 20,000 random states
	OMP_NUM_THREADS=1 $(BIN)/python -m tests.long_run

floors: .venv/ready  ## run the audit on the lowest allowed version of every dependency
	$(BIN)/pip install --quiet uv
	$(BIN)/uv venv --quiet --clear --python $(PYTHON) .venv-floors
	$(BIN)/uv pip install --quiet --python .venv-floors --resolution lowest-direct --editable '.[cluster]'
	.venv-floors/bin/mixlib reproduce --check --out build/floors

benchmark: .venv/ready-to-test  ## measure the figures in docs/benchmarks.md
	$(BIN)/python -m benchmarks

publish: .venv/ready  ## store a fresh run as the committed outputs, figures, ledger and errata
	$(BIN)/python -m scripts.publish

.venv/ready: pyproject.toml
	$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "mixlib needs Python 3.11 or later: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --editable .
	touch $@

.venv/ready-to-test: .venv/ready
	$(BIN)/pip install --quiet --editable '.[test,simulate]'
	touch $@
