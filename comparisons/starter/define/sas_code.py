"""The model that a display's SAS code states. It is a hint, so what uses it marks a guess."""

from __future__ import annotations

import re
from dataclasses import dataclass


@dataclass(frozen=True)
class Model:
    """Names are in upper case, and a term is the columns that it multiplies."""

    response: str
    terms: tuple[tuple[str, ...], ...]
    classes: tuple[str, ...]
    visit: str | None  # The effect in a REPEATED statement.


def linear_models(code: str) -> list[Model]:
    """The models of PROC GLM and PROC MIXED whose terms are columns and their products."""
    models = []
    plain = re.sub(r"/\*.*?\*/", " ", code.upper(), flags=re.DOTALL)
    for step in re.split(r"\bPROC\s+", plain):
        model = re.search(r";\s*MODEL\s+(\w+)\s*=([\w\s*]+)[/;]", step)
        if not model or not re.match(r"(GLM|MIXED)\b", step) or re.search(r";\s*RANDOM\b", step):
            continue
        terms = re.sub(r"\s*\*\s*", "*", model[2]).split()
        classes = re.search(r";\s*CLASS\s([^;/]*)", re.sub(r"\([^)]*\)", " ", step))
        repeated = re.search(r";\s*REPEATED\s+(\w+)", step)
        models.append(
            Model(
                model[1],
                tuple(tuple(term.split("*")) for term in terms),
                tuple(classes[1].split()) if classes else (),
                repeated[1] if repeated else None,
            )
        )
    return models
