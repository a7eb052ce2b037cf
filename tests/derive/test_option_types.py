"""The engine's option types, which mypy checks, name the options that the plan declares."""

import importlib
import typing

import pytest

from comparisons.methods import METHODS
from comparisons.syntax.steps import STEPS
from pyimpl.derive import step_function

DESCRIPTIVE = "summary frequency incidence shift criteria listing dataset nca".split()
ONE_ARGUMENT = {"compute": "columns", "filter": "where", "keep": "columns", "rename": "columns"}


def typed_keys(function):
    return set(typing.get_type_hints(function)["options"].__annotations__)


@pytest.mark.parametrize("name", STEPS)
def test_a_step(name):
    declared = [ONE_ARGUMENT[name]] if name in ONE_ARGUMENT else STEPS[name].options
    assert typed_keys(step_function(name)) == set(declared)


@pytest.mark.parametrize("name", DESCRIPTIVE)
def test_a_method(name):
    run = importlib.import_module(f"pyimpl.outputs.{name}").run
    assert typed_keys(run) == set(METHODS[name].options.options)
