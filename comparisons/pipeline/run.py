"""Runs a plan: check, compute what is not cached, compare, diagnose."""

from __future__ import annotations

import fnmatch
import os
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Callable, Iterator, Sequence

from comparisons.agreement.cautions import acknowledge, idle_acknowledgements
from comparisons.agreement.outcome import DIFFER, LIVE, RECORDED, Outcome
from comparisons.agreement.verdict import BAD_INPUT, exit_status, judge
from comparisons.common.errors import EngineUnavailable, InputError, suggestion
from comparisons.common.results import FAILED, SideResult, failure
from comparisons.plan.model import PYTHON, Output, Plan, R
from comparisons.production.cells import Production
from comparisons.running import cached_inputs, provenance
from comparisons.running.cache import Cache, code_digest
from comparisons.running.column_needs import ColumnNeeds
from comparisons.running.data_labels import collect_labels
from comparisons.running.delivered import CheckedTables, DeliveredTables, with_table_mates
from comparisons.running.fingerprints import input_digests, output_fingerprints
from comparisons.running.identifiers import subject_identifiers
from comparisons.running.inputs import Job, converted_columns
from comparisons.running.recordings import Recording
from comparisons.running.reference import AUTO, LiveR, References, choose_references, runs_r_program
from comparisons.running.row_counts import RowCounts, count_rows, no_counts
from comparisons.running.scheduling import Done, Slots, Task, tasks_for
from comparisons.running.second_reading import read_again
from comparisons.running.worker import DEFAULT_TIMEOUT, WorkerFailed
from r_reference.library import use_environments_r, version_warnings

Progress = Callable[[int, int, str], None]


@dataclass(frozen=True)
class Settings:
    only: tuple[str, ...] = ()
    reference: str = AUTO
    jobs: int = field(default_factory=lambda: min(4, os.cpu_count() or 1))
    cache: bool = True
    timeout: float = DEFAULT_TIMEOUT
    record: bool = False
    scheduler: str | None = None
    strict: bool = False
    subject_rows: bool = True
    tables: tuple[Path, ...] = ()


@dataclass
class Run:
    plan: Plan
    outcomes: list[Outcome]
    provenance: dict[str, Any]
    notes: list[str]
    seconds: float
    deriving_seconds: float = 0.0  # The Python engine's, spent while checking the plan.
    strict: bool = False
    # The subjects' identifiers in the data, if the reports are to leave them out.
    subjects: list[str] | None = None
    delivered: CheckedTables = field(default_factory=CheckedTables)
    row_counts: RowCounts = field(default_factory=no_counts)

    @property
    def exit_status(self) -> int:
        return max(
            exit_status(self.outcomes, self.strict), BAD_INPUT * self.delivered.has_unchecked
        )

    def stopped_by_cautions(self, outcome: Outcome) -> bool:
        return self.strict and bool(outcome.open_cautions)

    @property
    def reference(self) -> str:
        """What Python was compared with, in words."""
        used = {outcome.reference for outcome in self.outcomes}
        versions = self.provenance["versions"]
        parts = [f"live R {versions['r']['R']}"] if LIVE in used else []
        for stamp in versions["recorded"]:
            parts.append(
                f"RECORDED results of R {stamp['versions']['R']}, {stamp['recorded'][:10]}"
            )
        if any(outcome.output.production for outcome in self.outcomes):
            parts.append("production results")
        if self.delivered.tables:
            parts.append("delivered tables")
        return " and ".join(dict.fromkeys(parts))


def chosen_outputs(plan: Plan, patterns: tuple[str, ...]) -> list[Output]:
    chosen: set[str] = set()
    for pattern in patterns:
        found = [n for n in plan.outputs if n == pattern or fnmatch.fnmatchcase(n, pattern)]
        if not found:
            hint = suggestion(pattern, plan.outputs)
            raise InputError(f"{plan.path}: `--only {pattern}` matches no output. {hint}")
        chosen.update(found)
    return [output for output in plan.outputs.values() if output.id in chosen or not patterns]


def refuse_lone_outputs(plan: Plan, outputs: list[Output], tables: Sequence[Path]) -> None:
    """An output without R needs production results or a delivered table."""
    lone = [output for output in outputs if R not in output.engines and not output.production]
    if lone and not (plan.tables or tables):
        advice = "without R there is nothing to compare with. Add `production` or `tables`."
        raise InputError(*(f"{output.place}: output {output.id}: {advice}" for output in lone))


def run_plan(plan: Plan, settings: Settings, progress: Progress = lambda *_: None) -> Run:
    use_environments_r()
    outputs = with_table_mates(plan, chosen_outputs(plan, settings.only), settings.tables)
    refuse_lone_outputs(plan, outputs, settings.tables)
    with tempfile.TemporaryDirectory(prefix="sap-parity-") as scratch:
        job = Job(plan, input_digests(plan, outputs), Path(scratch))
        slots = Slots(job, settings.jobs, settings.timeout)
        try:
            return _Runner(job, outputs, settings, slots).run(progress)
        finally:
            slots.stop()


def read_productions(plan: Plan, outputs: list[Output]) -> dict[str, Production]:
    return cached_inputs.productions(plan, outputs, Cache(enabled=False))


class _Runner:
    def __init__(self, job: Job, outputs: list[Output], settings: Settings, slots: Slots) -> None:
        self.start = time.perf_counter()
        self.job, self.plan, self.outputs = job, job.plan, outputs
        self.settings, self.slots = settings, slots
        self.cache = Cache(settings.cache)
        self.fingerprints = output_fingerprints(self.plan, outputs, job.digests)
        self.versions = {PYTHON: provenance.python_versions()}
        self.code = {PYTHON: code_digest("pyimpl"), R: code_digest("r_reference")}
        self.notes: list[str] = []
        self.times: list[list[str]] = []  # The columns that the engines get as times.
        self.deriving_seconds = 0.0

    def run(self, progress: Progress) -> Run:
        background = ThreadPoolExecutor(1)
        live = background.submit(self.probe_r)
        background.shutdown(wait=False)
        tables = DeliveredTables(self.plan, self.outputs, self.settings.tables)
        row_counts = self.check()
        productions = cached_inputs.productions(
            self.plan, self.outputs, self.cache, self.code[PYTHON]
        )
        self.versions[R] = live.result().versions
        mode = LIVE if self.settings.record else self.settings.reference
        references = choose_references(
            self.plan, self.outputs, self.fingerprints, mode, live.result()
        )
        self.notes += [*references.notes, *version_warnings(self.versions[R])]
        described = provenance.describe(self.plan, self.outputs, self.job.digests)
        described["versions"] = {**self.versions, "recorded": _stamps(references)}
        outcomes = self.outcomes(references, productions, progress)
        delivered = tables.check(outcomes, productions, self.data_labels)
        described["production"] += provenance.files(delivered.files, self.plan)
        self.diagnose(outcomes, productions)
        if self.settings.record:
            self.record(outcomes)
        for outcome in outcomes:
            acknowledge(self.plan, outcome)
        if len(outcomes) == len(self.plan.outputs):
            self.notes += idle_acknowledgements(self.plan, outcomes)
        return Run(
            self.plan,
            outcomes,
            described,
            self.notes,
            time.perf_counter() - self.start,
            self.deriving_seconds,
            strict=self.settings.strict or self.plan.strict,
            subjects=None if self.settings.subject_rows else self.subjects(),
            delivered=delivered,
            row_counts=row_counts,
        )

    def data_labels(self, names: list[str]) -> Any:
        return self.slots.worker(PYTHON).call("apply", collect_labels, names)

    def subjects(self) -> list[str]:
        names = list(self.job.digests)
        return list(self.slots.worker(PYTHON).call("apply", subject_identifiers, names))

    def needs_r(self) -> bool:
        return self.settings.reference != RECORDED and any(R in o.engines for o in self.outputs)

    def probe_r(self) -> LiveR:
        needed = self.needs_r()
        key = (list(self.fingerprints.values()), self.code, provenance.python_versions())
        return cached_inputs.live_r(self.slots.worker(R), self.cache, *key) if needed else LiveR()

    def check(self) -> RowCounts:
        planned = list(self.fingerprints.values()), ColumnNeeds(self.plan).signature()
        key = ("check", planned, self.code[PYTHON], self.versions[PYTHON])
        checked = self.cache.get(*key)
        if checked is None:
            worker, names = self.slots.worker(PYTHON), [output.id for output in self.outputs]
            try:
                with self.slots.preparing(R if self.needs_r() else PYTHON, self.outputs):
                    notes, self.deriving_seconds = worker.call("check", names)
                checked = {"notes": notes, "blas": worker.call("apply", provenance.numpy_blas)}
                checked["times"] = worker.call("apply", converted_columns)
                checked["rows"] = worker.call("apply", count_rows, names)
            except WorkerFailed as error:
                raise EngineUnavailable(f"The Python engine failed: {error}") from None
            self.cache.put(checked, *key)
            self.cache.prune()
        self.notes += checked["notes"]
        self.times = checked["times"]
        self.versions[PYTHON]["BLAS"] = checked["blas"]
        return checked["rows"]

    def cache_key(self, side: str, output_id: str) -> tuple[Any, ...]:
        versions = [self.versions[name] for name in dict.fromkeys((PYTHON, side))]
        return side, self.fingerprints[output_id], self.code[side], versions, self.times

    def outcomes(
        self,
        references: References,
        productions: dict[str, Production],
        progress: Progress,
    ) -> list[Outcome]:
        """Each output is judged as soon as its sides are in, while the workers go on."""
        sides: dict[str, dict[str, SideResult]] = {output.id: {} for output in self.outputs}
        judged: dict[str, Outcome] = {}
        progress(0, len(sides), "")
        for side, name, result in self.results(references):
            sides[name][side] = result
            output = self.plan.outputs[name]
            if len(sides[name]) == len(output.engines):
                python, r = sides[name][PYTHON], sides[name].get(R)
                production = productions.get(name, ())
                judged[name] = judge(self.plan, output, references.of[name], python, r, production)
                progress(len(judged), len(sides), name)
        return [judged[output.id] for output in self.outputs]

    def results(self, references: References) -> Iterator[Done]:
        live = [output for output in self.outputs if references.of[output.id] == LIVE]
        software = "haven" in self.versions[R], self.code[R], self.versions
        misread, notes = read_again(self.job, live, self.slots, self.cache, *software)
        self.notes += notes
        yield from (Done(R, name, failure(text)) for name, text in misread.items())
        tasks: list[Task] = []
        for side, outputs in (
            (PYTHON, self.outputs),
            (R, [o for o in live if o.id not in misread]),
        ):
            stored = {o.id: self.cache.get(*self.cache_key(side, o.id)) for o in outputs}
            tasks += tasks_for(self.plan, side, [o for o in outputs if not stored[o.id]])
            for name in filter(stored.get, stored):
                yield Done(side, name, SideResult.from_json(stored[name], cached=True))
        for name, reference in references.of.items():
            if reference == RECORDED and references.recording:
                yield Done(R, name, references.recording.result(name))
        for done in self.execute(tasks):
            # A user's program may read files that no fingerprint covers.
            behind = self.plan.with_sources([self.plan.outputs[done.output_id]])
            if not done.result.problem and not any(done.side in o.programs for o in behind):
                self.cache.put(done.result.to_json(), *self.cache_key(done.side, done.output_id))
            yield done

    def execute(self, tasks: list[Task]) -> Iterator[Done]:
        if self.settings.scheduler is None:
            return self.slots.run(tasks)
        from comparisons.running.cluster import run_on_cluster

        return run_on_cluster(
            self.settings.scheduler,
            self.settings.timeout,
            self.job,
            tasks,
            self.code,
            self.versions,
        )

    def diagnose(self, outcomes: list[Outcome], productions: dict[str, Production]) -> None:
        if any(outcome.verdict == DIFFER for outcome in outcomes):
            from comparisons.diagnosis import diagnose

            live = any(outcome.reference == LIVE for outcome in outcomes)
            r_worker = self.slots.worker(R) if live else None
            diagnose(self.plan, outcomes, productions, self.slots.worker(PYTHON), r_worker)

    def record(self, outcomes: list[Outcome]) -> None:
        recording = Recording.beside(self.plan.path)
        stamp = {"recorded": provenance.now(), "versions": self.versions[R]}
        for outcome in outcomes:
            name, result = outcome.output.id, outcome.r
            if runs_r_program(self.plan, outcome.output):
                self.notes.append(f"Output {name} is not recorded, since it runs your R program.")
            elif result and not (result.problem and result.problem.code == FAILED):
                recording.add(name, self.fingerprints[name], result, stamp)
        recording.save(list(self.plan.outputs))
        self.notes.append(f"R's results are recorded in {recording.path}.")


def _stamps(references: References) -> list[dict[str, Any]]:
    """When, and with which versions, the recorded results in use were made."""
    entries = references.recording.outputs if references.recording else {}
    used = [entries[name] for name, reference in references.of.items() if reference == RECORDED]
    return list({e["recorded"]: {k: e[k] for k in ("recorded", "versions")} for e in used}.values())
