# Each target first installs whatever it is missing.
PYTHON ?= python3
VENV = .venv/bin

.PHONY: demo test test-newest parity lint setup test-setup newest-setup schema recordings

demo: setup
	$(VENV)/sap-parity demo

test: test-setup
	$(VENV)/python -m pytest -q -n auto --maxprocesses 4 --dist loadfile

# The tests on conda-forge's newest libraries, where a deprecation is an error.
test-newest: newest-setup
	.venv-newest/bin/python -m pytest -q -n auto --maxprocesses 4 --dist loadfile \
		-m "not browser and not parity" -W error::DeprecationWarning -W error::FutureWarning

# Every bundled study against live R, and each recording against it too.
parity: test-setup
	$(VENV)/python -m pytest -q -n auto --maxprocesses 4 -m parity

lint:
	@$(PYTHON) -m scripts.set_up --lint
	$(VENV)/python -m flake8
	$(VENV)/python -m black --check .
	$(VENV)/python -m isort --check --quiet --skip .venv --skip .venv-newest .
	Rscript scripts/lint.R
	$(VENV)/python -m mypy

setup:
	@$(PYTHON) -m scripts.set_up

test-setup:
	@$(PYTHON) -m scripts.set_up --tests

newest-setup:
	@$(PYTHON) -m scripts.set_up --tests --conda .venv-newest

schema: setup
	$(VENV)/python -m comparisons.plan.schema

recordings: setup
	$(VENV)/sap-parity demo all --record
