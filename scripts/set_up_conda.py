"""Makes a conda environment from environment.yml, which needs neither root nor apt."""

from __future__ import annotations

import shutil
from pathlib import Path

from r_reference.library import use_environments_r
from scripts.system import ROOT, SetUpError, run, say, stamp_for

TOOLS = ("micromamba", "mamba", "conda")
FOR_TESTS = (
    "distributed hypothesis jsonschema psutil pytest pytest-regressions pytest-xdist selenium "
    "threadpoolctl r-bh r-codetools r-r2rtf r-rstan"
).split()
FOR_LINT = "black flake8 isort mypy r-lintr".split()


def tool() -> str | None:
    return next(filter(shutil.which, TOOLS), None)


def is_environment(folder: Path) -> bool:
    return (folder / "conda-meta").is_dir()


def ensure_environment(folder: Path, tests: bool, lint: bool) -> None:
    """Afterwards, the environment's R is the one on the path."""
    extras = [*(FOR_TESTS if tests else ()), *(FOR_LINT if lint else ())]
    stamp = folder / "set-up-for"
    wanted = stamp_for("pyproject.toml", "environment.yml")
    present = set(stamp.read_text().splitlines()) if stamp.exists() else set()
    if not wanted <= present:
        _create(folder)
        present = wanted
    if missing := [name for name in extras if name not in present]:
        say(f"installing from conda-forge: {' '.join(missing)}")
        channel = ("--override-channels", "--channel", "conda-forge")
        run([_tool(), "install", "--yes", "--quiet", "--prefix", folder, *channel, *missing])
    stamp.write_text("\n".join(sorted({*present, *extras})))
    use_environments_r(folder)


def _tool() -> str:
    if found := tool():
        return found
    raise SetUpError(f"install one of {', '.join(TOOLS)}: see docs/install.md.")


def _create(folder: Path) -> None:
    conda = _tool()
    if is_environment(folder) or (folder / "pyvenv.cfg").exists():
        shutil.rmtree(folder)
    say(f"creating {folder} from environment.yml with {conda}")
    file = ROOT / "environment.yml"
    run([conda, "env", "create", "--yes", "--quiet", "--prefix", folder, "--file", file])
    install = ["install", "--no-index", "--no-build-isolation", "--no-deps", "-e", "."]
    run([folder / "bin" / "python", "-m", "pip", *install])
