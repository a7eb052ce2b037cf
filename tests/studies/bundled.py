"""A bundled study's results and derived datasets from the Python engine, each computed once."""

from functools import lru_cache

from comparisons.plan.loader import load_plan
from comparisons.running.inputs import Job
from comparisons.running.python_side import PythonSide
from comparisons.studies import plan_path
from tests.support import Result


@lru_cache(maxsize=None)
def plan(study):
    return load_plan(plan_path(study))


@lru_cache(maxsize=None)
def _side(study):
    return PythonSide(Job(plan(study), {}))


@lru_cache(maxsize=None)
def result(study, output):
    side = _side(study).compute(output)
    assert side.problem is None, side.problem
    return Result(side)


def dataset(study, name):
    return _side(study).session.dataset(name)


def by_arm(study, output, statistic, **keys):
    """The statistic in each arm, in the plan's order."""
    arms = plan(study).outputs[output].definition["treatment"]["levels"]
    return [result(study, output).value(statistic, arm=arm, **keys) for arm in arms]


def fractions(study, output, **keys):
    """Each arm's count and denominator, as `3/136`."""
    counts, sizes = (by_arm(study, output, name, **keys) for name in ("n", "denominator"))
    return [f"{count:g}/{size:g}" for count, size in zip(counts, sizes)]
