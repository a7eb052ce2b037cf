"""Real differences from the CDISC pilot's study report, through the command."""

import re
import shutil
from pathlib import Path

import pytest

from comparisons import studies
from tests.command_line import results, sap_parity

KENWARD_ROGER = "production matches with `df: kenward-roger-linear`; the plan says `kenward-roger`"
TWICE = "production matches only in part with rounding twice, first to one more decimal"


def rewrite(path, pattern, replacement):
    text, count = re.subn(pattern, replacement, path.read_text(encoding="utf-8"))
    assert count
    path.write_text(text, encoding="utf-8")


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    """Against the study report alone, with mmrm's own Kenward-Roger and nothing accepted."""
    folder = tmp_path_factory.mktemp("pilot") / "study"
    shutil.copytree(Path(studies.__file__).parent / "cdiscpilot01", folder)
    alone = r"\1engines: [python]\n"
    rewrite(
        folder / "efficacy.yaml",
        r"( +)df: kenward-roger-linear\n",
        rf"\1df: kenward-roger\n{alone}",
    )
    rewrite(folder / "safety.yaml", r"( +)accept:\n(\1 .*\n)+", alone)
    only = ("--only", "14-3.11", "--only", "14-5.01")
    done = sap_parity("run", "plan.yaml", *only, "--jobs", 1, "--out", "out", cwd=folder)
    return done, results(folder / "out")


@pytest.mark.parametrize(
    "table, cause, cells",
    [
        ("14-3.11", KENWARD_ROGER, "the 6 cells that differed"),
        ("14-5.01", TWICE, "4 of the 4 cells that differed. It makes 1 other cell differ"),
    ],
)
def test_the_cause_is_named_and_the_verdict_stands(run, table, cause, cells):
    done, outputs = run
    (finding,) = outputs[table]["diagnosis"]
    assert finding["cause"] == cause
    assert f"reproduces {cells}" in finding["detail"]
    assert cause in done.stdout
    assert (outputs[table]["verdict"], done.returncode) == ("differ", 1)
