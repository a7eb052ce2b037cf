"""What the architecture promises."""

import ast
import json
import re
import subprocess
import sys
from pathlib import Path

import jsonschema
import pytest
import yaml

from comparisons.methods import METHODS
from comparisons.plan.schema import SCHEMA_FILE, plan_schema
from comparisons.syntax.steps import STEPS

ROOT = Path(__file__).parents[2]
PACKAGES = {"pyimpl", "r_reference", "comparisons"}


def sources(package, *suffixes):
    found = [path for path in (ROOT / package).rglob("*") if path.suffix in suffixes]
    assert found
    return {path.relative_to(ROOT).as_posix(): path.read_text("utf-8") for path in found}


def imported(text):
    for node in ast.walk(ast.parse(text)):
        if isinstance(node, ast.Import):
            yield from (alias.name.partition(".")[0] for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and not node.level:
            yield node.module.partition(".")[0]


@pytest.mark.parametrize("engine", ["pyimpl", "r_reference"])
def test_an_engine_imports_neither_the_other_nor_the_harness(engine):
    used = {name for text in sources(engine, ".py").values() for name in imported(text)}
    assert not used & (PACKAGES - {engine})


def test_only_the_bridge_imports_rpy2():
    texts = {name: text for p in PACKAGES for name, text in sources(p, ".py").items()}
    assert [n for n, text in texts.items() if "rpy2" in imported(text)] == ["r_reference/bridge.py"]


@pytest.mark.parametrize("engine", ["pyimpl", "r_reference"])
def test_no_engine_names_a_study_or_evaluates_text(engine):
    study = re.compile(r"cdiscpilot|02pde|acp-?103|xanomeline|pimavanserin", re.IGNORECASE)
    evaluation = re.compile(r"(?<![\w.$])(eval|exec)\(|parse\(text|str2lang|patsy|formula\.api")
    texts = sources(engine, ".py", ".R")
    assert [name for name, text in texts.items() if study.search(text)] == []
    evaluating = {Path(name).stem for name, text in texts.items() if evaluation.search(text)}
    assert evaluating <= {"program"}  # A user's own file, which the plan names.


def test_help_does_not_import_pandas():
    done = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "comparisons", "--help"],
        capture_output=True,
        text=True,
        cwd=ROOT,
    )
    loaded = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert "exit status" in done.stdout and "argparse" in loaded
    assert not loaded & {"pandas", "numpy", "rpy2"}


def test_the_shipped_schema_is_current():
    assert json.loads(SCHEMA_FILE.read_text()) == json.loads(json.dumps(plan_schema()))


def test_the_schema_takes_every_bundled_plan_and_no_unknown_key():
    validator = jsonschema.Draft202012Validator(json.loads(SCHEMA_FILE.read_text()))
    plans = sources("comparisons/studies", ".yaml")
    assert [name for name, text in plans.items() if not validator.is_valid(as_json(text))] == []
    assert not validator.is_valid(as_json("outputs: [{id: a, method: mmrm, covarance: us}]"))


def as_json(text):
    return json.loads(json.dumps(yaml.safe_load(text), default=str))


def test_every_method_and_step_is_documented():
    methods = "".join(sources("docs", ".md").values())
    assert [
        name for name in [*METHODS, *STEPS] if not re.search(rf"(`|# |: ){name}\b", methods)
    ] == []


def test_every_link_in_the_docs_leads_somewhere():
    pages = {"README.md": (ROOT / "README.md").read_text("utf-8"), **sources("docs", ".md")}
    links = [
        (name, target)
        for name, text in pages.items()
        for target in re.findall(r"\]\((?!https?:|#)([\w./-]+)[^)]*\)", text)
    ]
    assert [pair for pair in links if not (ROOT / pair[0]).parent.joinpath(pair[1]).exists()] == []
