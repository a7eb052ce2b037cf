"""The highest of the several maxima that the likelihood of a handful of subjects can have."""

from __future__ import annotations

import contextlib

import numpy as np

from pyimpl.stats.mmrm.optimise import NotConverged, Optimum, newton, optimise, require_identified
from pyimpl.stats.mmrm.panel import Panel
from pyimpl.stats.mmrm.structures import Structure

FEW_SUBJECTS = 12
STARTS_PER_MATRIX = 50
SAME_HEIGHT = 1e-7  # in -2 log L
SAME_PLACE = 1e-2  # in each parameter


def find_maxima(panel: Panel, structure: Structure, reml: bool) -> list[Optimum]:
    """Each proper maximum that is found, the highest first."""
    sizes = [subjects.stop - subjects.start for _, subjects in panel.spans]
    if min(sizes) > FEW_SUBJECTS or structure.name in ("us", "vc"):
        return [optimise(panel, structure, reml)]
    require_identified(panel, structure)  # No other start can cure this failure.
    found: list[Optimum] = []
    try:
        found.append(optimise(panel, structure, reml))
    except NotConverged as error:
        failure = error
    random = np.random.RandomState(0)  # Its stream is the same in every version of NumPy.
    for turn in range(STARTS_PER_MATRIX * len(sizes)):
        theta = np.array([_scattered_start(structure, random) for _ in sizes])
        if found:
            # One matrix moves at a time, since all are unlikely to start well at once.
            kept = np.arange(len(sizes)) != turn % len(sizes)
            theta[kept] = found[0].theta[kept]
        with contextlib.suppress(NotConverged):
            end = newton(panel, structure, reml, theta)
            if all(np.abs(end.theta - other.theta).max() > SAME_PLACE for other in found):
                found = sorted([*found, end], key=lambda optimum: optimum.fit.deviance)
    if not found:
        raise failure
    if len(found) > 1 and found[1].fit.deviance - found[0].fit.deviance < SAME_HEIGHT:
        raise NotConverged("two different matrices are equally likely")
    return found


def _scattered_start(structure: Structure, random: np.random.RandomState) -> np.ndarray:
    """Few random factors give strong correlations of either sign. The response's SD is about 1."""
    visits = structure.visits
    loadings = random.normal(size=(visits, random.choice([1, 2, visits + 1])))
    # The highest maximum often has a large effect that all of a subject's visits share.
    loadings[:, 0] += random.choice([0, 4])
    products = loadings @ loadings.T + 0.02 * np.eye(visits)
    root = np.sqrt(products.diagonal())
    sd = np.exp(random.normal(0.3, 0.6) + random.normal(0, 0.7, visits))
    return structure.start(sd, products / np.outer(root, root))
