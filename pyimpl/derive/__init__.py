"""The derivation steps of docs/derivations.md. Each takes a frame and returns a new one."""

from __future__ import annotations

import importlib
from typing import Any, Callable, Mapping

import pandas as pd

from pyimpl.cautions.expressions import Review
from pyimpl.derive.context import Context

__all__ = ["STEPS", "Context", "apply_step", "step_function"]

_FAMILIES = {
    "tables": ("compute", "filter", "keep", "rename", "join", "append", "categorize"),
    "reshape": ("pivot_longer", "pivot_wider", "aggregate"),
    "windows": ("study_day", "window"),
    "visits": ("pick", "baseline", "previous", "locf"),
    "events": ("impute_date", "treatment_emergent", "medication_period"),
    "scales": ("score",),
    "flags": ("range_flag", "thresholds", "hys_law"),
    "subjects": ("analysis_set", "pool_sites"),
    "pharmacokinetics": ("nca",),
}
STEPS = {step: family for family, steps in _FAMILIES.items() for step in steps}


def step_function(name: str) -> Callable[..., pd.DataFrame]:
    """The function of that name in its family's module."""
    return getattr(importlib.import_module(f"pyimpl.derive.{STEPS[name]}"), name)


def apply_step(frame: pd.DataFrame, step: Mapping[str, Any], context: Context) -> pd.DataFrame:
    """The frame after `{step: NAME, ...options}`, whose expressions are checked for cautions."""
    result = step_function(step["step"])(frame, step, context)
    # Assignments use each other's columns, so `with_computed` checks them as it goes.
    if step["step"] != "compute":
        options = {**step, "copy": None}
        Review(frame, context.subject, context.caution).options(options, context.dataset)
    return result
