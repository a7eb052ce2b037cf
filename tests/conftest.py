"""Fixtures for both engines. Any test that reaches R is marked `needs_r`; none is skipped."""

import functools
import os

for variable in ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS"):
    os.environ.setdefault(variable, "1")

import pytest  # noqa: E402

from r_reference.library import use_environments_r  # noqa: E402
from tests.support import Engine, assert_parity  # noqa: E402

use_environments_r()

_R_FIXTURES = {"r_engine", "parity", "r_data", "r_eval"}


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if _R_FIXTURES & set(item.fixturenames):
            item.add_marker(pytest.mark.needs_r)
    # The whole studies take longest, so they must not be left for one worker at the end.
    items.sort(key=lambda item: item.path.name != "test_bundled.py")


@pytest.fixture(scope="session", autouse=True)
def private_cache(tmp_path_factory):
    os.environ["XDG_CACHE_HOME"] = str(tmp_path_factory.mktemp("cache"))


@pytest.fixture(scope="session")
def plans(tmp_path_factory):
    return tmp_path_factory.mktemp("plans")


@pytest.fixture(scope="session", params=["python", pytest.param("r", marks=pytest.mark.needs_r)])
def engine(request, plans):
    return Engine(request.param, plans)


@pytest.fixture(scope="session")
def python_engine(plans):
    return Engine("python", plans)


@pytest.fixture(scope="session")
def r_engine(plans):
    return Engine("r", plans)


@pytest.fixture(scope="session")
def parity(plans):
    return functools.partial(assert_parity, plans)


def _evaluate(code):
    from rpy2 import rinterface

    from r_reference import bridge

    engine = bridge._engine()  # Starts R.
    return rinterface.evalr(code, envir=rinterface.baseenv["new.env"](parent=engine))


@pytest.fixture(scope="session")
def r_eval():
    return lambda code: list(_evaluate(code))


@pytest.fixture(scope="session")
def r_data():
    """A dataset that an R package ships, with factors as text."""

    @functools.lru_cache(maxsize=None)
    def load(name, package):
        from comparisons.running.r_side import as_frame
        from r_reference import bridge

        code = f"bridge_pack_frame(as.data.frame({package}::{name}))"
        return as_frame(bridge._unpack_frame(_evaluate(code)))

    return lambda name, package: load(name, package).copy()
