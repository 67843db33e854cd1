# Each target builds the environment that it needs, in .venv.
PYTHON ?= python3
BIN := .venv/bin

.PHONY: reproduce lab test benchmark publish

reproduce: .venv/ready  ## run every notebook, and write results/report.html
	$(BIN)/mixlib reproduce

lab: .venv/ready  ## open the notebooks in JupyterLab
	$(BIN)/mixlib lab

test: .venv/ready-to-test  ## style, types, tests, and the notebooks' stored outputs
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	OMP_NUM_THREADS=1 $(BIN)/pytest --nbval --nbval-current-env -n auto --maxprocesses 4 --dist loadfile -rs --durations 10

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
