"""Runs the real command with folders of its own, to see what it leaves behind."""

import os
import subprocess
import sys
import time

import psutil

from tests.command_line import write_study

PATIENCE = 180
AGE = "- {id: age, method: summary, variables: [AGE]}\n"
SEX = "- {id: sex, method: frequency, variables: [SEX]}\n"


def with_program(folder, side, body, name="own"):
    """An output whose one side runs `body`, then counts the rows as `summary` does."""
    if side == "r":
        file = f"{name}.R"
        text = f"""count <- function(rows) {{
          {body}
          n <- table(rows$ARM)
          data.frame(variable = "AGE", arm = names(n), n = as.vector(n))
        }}"""
    else:
        file = f"{name}.py"
        text = (
            "import os, pathlib, re, signal, subprocess, sys, time\n"
            f"def count(rows):\n    {body}\n"
            "    n = rows.groupby('ARM').size().rename_axis('arm').reset_index(name='n')\n"
            "    return n.assign(variable='AGE')\n"
        )
    (folder / file).write_text(text, encoding="utf-8")
    program = f"{{file: {file}, function: count, keys: [variable, arm]}}"
    method = "method: summary, variables: [AGE], statistics: [n]"
    return f"- {{id: {name}, {method}, {side}: {program}}}\n"


def eventually(condition, seconds=PATIENCE):
    deadline = time.monotonic() + seconds
    while not condition():
        if time.monotonic() > deadline:
            return False
        time.sleep(0.05)
    return True


def processes_naming(path):
    """Every engine process has its temporary folder on its command line."""
    lines = (" ".join(p.info["cmdline"] or ()) for p in psutil.process_iter(["cmdline"]))
    return [line for line in lines if str(path) in line]


class Watched:
    def __init__(self, folder, outputs):
        self.folder = folder
        self.out, self.temporary, self.cache = (folder / n for n in ("out", "temporary", "cache"))
        for made in (self.out, self.temporary, self.cache):
            made.mkdir()
        for name in ("results.json", "results.csv", "junit.xml", "report.html"):
            (self.out / name).write_text("an earlier run, which passed")
        write_study(folder, outputs)

    def start(self, *options, before="", **environment):
        """`before` is Python that the command's process runs first."""
        program = f"{before}\nimport sys, comparisons.cli\nsys.exit(comparisons.cli.main())"
        folders = {"TMPDIR": str(self.temporary), "XDG_CACHE_HOME": str(self.cache)}
        self.process = subprocess.Popen(
            [sys.executable, "-c", program, "run", "plan.yaml", "--out=out", "--jobs=1", *options],
            cwd=self.folder,
            env={**os.environ, **folders, **environment},
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            start_new_session=True,
        )
        return self

    def wait_for(self, name):
        """The text of a file that a program writes once it is running."""
        path = self.folder / name
        eventually(lambda: self.process.poll() is not None or path.exists() and path.read_text())
        assert path.exists(), self.finish()
        return path.read_text()

    def finish(self):
        """The exit status and all that was printed, once it is shown that nothing is left over."""
        try:
            printed, _ = self.process.communicate(timeout=PATIENCE)
        finally:
            self.process.kill()
        assert "Traceback" not in printed, printed
        assert eventually(lambda: not processes_naming(self.temporary), 30), "an orphan process"
        assert list(self.temporary.iterdir()) == []
        assert list(self.folder.rglob("*.partial*")) == []
        assert not any(b"an earlier run" in file.read_bytes() for file in self.out.iterdir())
        return self.process.returncode, printed
