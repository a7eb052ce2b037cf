"""Makes each output of a plan a test. Every pytest run loads this, so its imports wait."""

from __future__ import annotations

import glob
from pathlib import Path
from typing import TYPE_CHECKING, Any, Iterator

import pytest

from comparisons.common.errors import EngineUnavailable, InputError

if TYPE_CHECKING:
    from comparisons.pipeline.run import Run

CELLS_SHOWN = 20


class _Runs:
    """Kept for the session, since a file that is named twice is collected twice."""

    def __init__(self) -> None:
        self.runs: dict[Path, Run | str] = {}  # Or why a plan has none.
        self.summary: list[str] = []


_RUNS = pytest.StashKey[_Runs]()


def pytest_addoption(parser: pytest.Parser) -> None:
    option = parser.getgroup("sap-parity").addoption
    option(
        "--sap-reference",
        choices=("auto", "live", "recorded"),
        default="auto",
        help="live R, or its recorded results (default: live wherever it can be)",
    )
    option("--sap-out", type=Path, metavar="DIR", help="write each plan's reports under DIR")
    option("--sap-no-cache", action="store_true", help="neither use nor keep earlier results")
    option("--sap-strict", action="store_true", help="fail on a caution that is not acknowledged")
    parser.addini("sap_plans", "patterns of the plans to collect from folders", type="args")


def pytest_configure(config: pytest.Config) -> None:
    config.stash[_RUNS] = _Runs()


def pytest_collect_file(file_path: Path, parent: pytest.Collector) -> PlanFile | None:
    """A plan may run code, so it is collected only where the user has asked for it."""
    if file_path.suffix not in (".yaml", ".yml"):
        return None
    patterns = parent.config.getini("sap_plans")
    if parent.session.isinitpath(file_path) or any(map(file_path.match, patterns)):
        return PlanFile.from_parent(parent, path=file_path)
    return None


def pytest_terminal_summary(terminalreporter: Any, config: pytest.Config) -> None:
    if lines := config.stash[_RUNS].summary:
        terminalreporter.section("sap-parity")
        for line in lines:
            terminalreporter.line(line)


class PlanFile(pytest.File):
    """Runs the plan once, for the outputs that are left after selection."""

    def collect(self) -> Iterator[OutputTest]:
        from comparisons.plan.loader import load_plan
        from comparisons.report import folder

        try:
            if (out := self._out()) and not self.config.getoption("collectonly"):
                folder.clear(out)
            self.plan = load_plan(self.path)
        except InputError as error:
            raise self.CollectError(str(error)) from None
        for name in self.plan.outputs:
            yield OutputTest.from_parent(self, name=name)

    def setup(self) -> None:
        runs = self.config.stash[_RUNS].runs
        if self.path not in runs:
            try:
                runs[self.path] = self._run()
            except (InputError, EngineUnavailable, OSError) as error:
                runs[self.path] = str(error)
        found = runs[self.path]
        if isinstance(found, str):
            pytest.fail(found, pytrace=False)
        self.run = found
        self.outcomes = {outcome.output.id: outcome for outcome in found.outcomes}

    def _run(self) -> Run:
        from comparisons.pipeline.run import Settings, run_plan
        from comparisons.report import folder
        from comparisons.report.cautions import cautions_of
        from comparisons.review.page import write_for_run

        tests = [item for item in self.session.items if isinstance(item, OutputTest)]
        settings = Settings(
            only=tuple(glob.escape(test.name) for test in tests if test.path == self.path),
            reference=self.config.getoption("sap_reference"),
            cache=not self.config.getoption("sap_no_cache"),
            strict=self.config.getoption("sap_strict"),
        )
        run = run_plan(self.plan, settings)
        said = [f"{run.plan.study}: Python against {run.reference}", *run.notes]
        said += [f"{one.where}: Caution {one.text}" for one in cautions_of(run.outcomes)]
        if out := self._out():
            folder.write(run, out, write_for_run)
            said.append(f"Report: {out / 'report.html'}")
        self.config.stash[_RUNS].summary.extend(said)
        return run

    def _out(self) -> Path | None:
        """`studies/a/plan.yaml` writes to `DIR/studies/a/plan`, so that no two plans meet."""
        out, root = self.config.getoption("sap_out"), self.config.rootpath
        if out is None:
            return None
        below = self.path.relative_to(root if self.path.is_relative_to(root) else self.path.anchor)
        return Path(self.config.invocation_params.dir, out, below.with_suffix(""))


class OutputTest(pytest.Item):
    parent: PlanFile

    def runtest(self) -> None:
        from comparisons.report.delivered import terminal_lines
        from comparisons.report.json_and_junit import caution_lines, explain_failure

        outcome = self.parent.outcomes[self.name]
        self.user_properties += [("verdict", outcome.verdict), ("reference", outcome.reference)]
        self.user_properties += [("caution", caution.code) for caution in outcome.cautions]
        # A table that no output serves is reported with the first.
        first = list(self.parent.outcomes)[:1]
        tables = [t for t in self.parent.run.delivered.tables if self.name in (t.outputs or first)]
        unchecked = list(terminal_lines(tables, ()))
        if unchecked or not outcome.passed or self.parent.run.stopped_by_cautions(outcome):
            lines = [
                f"{outcome.output.place}: output {self.name}: {outcome.verdict}",
                *explain_failure(outcome, CELLS_SHOWN),
                *caution_lines(outcome),
                *unchecked,
                *outcome.notes,
                *(f"Diagnosis: {found.cause} {found.detail}".strip() for found in outcome.findings),
            ]
            pytest.fail("\n".join(lines), pytrace=False)

    def reportinfo(self) -> tuple[Path, int, str]:
        return self.path, 0, f"output {self.name}"
