"""All that the harness knows of each method. A module here that has a `METHOD` declares one."""

from __future__ import annotations

import importlib
import pkgutil
import re
from typing import Iterator

from comparisons.methods.declaration import Method, Statistic
from comparisons.methods.statistics import PERCENTILE, SHARED_STATISTICS, USERS_OWN


def _declared() -> Iterator[Method]:
    for found in pkgutil.iter_modules(__path__):
        module = importlib.import_module(f"{__name__}.{found.name}")
        if hasattr(module, "METHOD"):
            yield module.METHOD


def _statistics() -> dict[str, Statistic]:
    """A name means one thing in every method, since outputs combine one another's tables."""
    known = dict(SHARED_STATISTICS)
    for method in METHODS.values():
        for name, declared in method.statistics.items():
            if known.setdefault(name, declared) != declared:
                raise ValueError(f"{method.name} declares the statistic `{name}` a second time.")
    for method in METHODS.values():
        if unknown := {name for table in method.tables for name in table.statistics} - set(known):
            raise ValueError(f"{method.name} does not say what {sorted(unknown)} are.")
    return known


METHODS = {method.name: method for method in _declared()}
STATISTICS = _statistics()
_PERCENTILE = re.compile(r"p[\d.]+")


def is_percentile(name: str) -> bool:
    return bool(_PERCENTILE.fullmatch(name))


def statistic(name: str) -> Statistic:
    """The declaration of a statistic. Any other name is a column of the user's own."""
    return STATISTICS.get(name) or (PERCENTILE if is_percentile(name) else USERS_OWN)
