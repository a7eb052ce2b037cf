"""What the architecture promises."""

import ast
import graphlib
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


def package_of(module):
    return ".".join(module.split(".")[:2])


def test_no_package_imports_another_in_a_circle():
    needs = {}
    for name, text in [pair for package in PACKAGES for pair in sources(package, ".py").items()]:
        own = package_of(name.removesuffix(".py").replace("/", "."))
        modules = [n.module for n in ast.walk(ast.parse(text)) if isinstance(n, ast.ImportFrom)]
        needs.setdefault(own, set()).update({package_of(m) for m in modules if m} - {own})
    assert "comparisons.methods" in graphlib.TopologicalSorter(needs).static_order()


def spelt_methods(text):
    """Some names are ordinary words, which count only when compared with a method or a table."""
    words = {"dataset", "program", "summary", "criteria", "frequency", "listing", "power"}
    words |= {"proportion", "incidence", "shift", "association"}
    for node in ast.walk(ast.parse(text)):
        if isinstance(node, ast.Constant) and node.value in METHODS.keys() - words:
            yield node.value
        elif isinstance(node, ast.Compare) and re.search(
            r"(method|table)$", ast.unparse(node.left)
        ):
            constants = [n.value for n in ast.walk(node) if isinstance(n, ast.Constant)]
            yield from (value for value in constants if value in METHODS)


def test_only_its_declaration_names_a_method():
    assert list(spelt_methods('x = "mmrm" if output.method == "listing" else "dataset"'))[1:]
    exempt = tuple(f"comparisons/{name}/" for name in ("methods", "starter", "studies"))
    found = {
        (name, method)
        for name, text in sources("comparisons", ".py").items()
        if not name.startswith(exempt)
        for method in spelt_methods(text)
        if method not in STEPS
    }
    assert found == set()


def test_each_method_has_a_file_of_its_name_in_both_engines():
    names = [name for name, method in METHODS.items() if not method.is_users_own]
    files = [f for n in names for f in (f"pyimpl/outputs/{n}.py", f"r_reference/R/outputs/{n}.R")]
    assert [name for name in files if not (ROOT / name).exists()] == []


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
