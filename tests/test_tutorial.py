"""Follow docs/tutorial.md as a reader would: save its files and run its commands, in order."""

import csv
import json
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
BLOCK = re.compile(r"(?:(Save|Add) this [^`]*`([^`]+)`:\n\n)?```(\w+)\n(.*?)```", re.DOTALL)


def rows(path):
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def follow(folder):
    """Yields what each block of commands printed."""
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    tutorial = (ROOT / "docs" / "tutorial.md").read_text(encoding="utf-8")
    for verb, name, language, text in BLOCK.findall(tutorial):
        if verb:
            with (folder / name).open("w" if verb == "Save" else "a", encoding="utf-8") as file:
                file.write(text)
            continue
        assert language == "sh", "a block that is neither saved nor run"
        done = subprocess.run(
            ["sh", "-ec", text],
            cwd=folder,
            env={**os.environ, "PATH": path},
            capture_output=True,
            text=True,
        )
        stated = re.search(r"# exits with (\d)", text)
        assert done.returncode == int(stated[1] if stated else 0), text + done.stdout + done.stderr
        yield done.stdout


@pytest.mark.needs_r
def test_the_tutorial_does_what_it_says(tmp_path):
    for name in ("comparisons", "docs"):
        (tmp_path / name).symlink_to(ROOT / name)
    steps, results = follow(tmp_path), tmp_path / "study" / "results"

    def document():
        return json.loads((results / "results.json").read_text(encoding="utf-8"))

    assert "Guesses: 3." in next(steps)
    assert "The model is taken to be CHG ~ TRT01P + SITEGR1 + BASE." in next(steps)
    assert {output["verdict"] for output in document()["outputs"]} == {"agree"}
    assert "no fault" in next(steps)

    next(steps)
    assert {(o["verdict"], o["reference"]) for o in document()["outputs"]} == {("agree", "live")}
    marked = [(table["numbers"], table["agree"]) for table in document()["tables"]]
    assert marked == [(44, 44), (31, 31), (22, 22)]
    assert "8.30" in next(steps) and [t["differ"] for t in document()["tables"]] == [1]
    assert "8.30" in (results / "report.html").read_text(encoding="utf-8")

    next(steps)
    differing = [row for row in rows(results / "results.csv") if row["verdict"] != "agree"]
    assert {row["statistic"] for row in differing} == {"q1"}
    assert [(float(row["python"]), float(row["r"])) for row in differing][0] == (69, 69.25)
    next(steps)

    next(steps)
    assert [row["column"] for row in rows(tmp_path / "study" / "diff.csv")] == ["RACE"]
    assert next(steps, None) is None
