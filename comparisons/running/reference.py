"""Decides for each output whether live R or the recording is its reference."""

from __future__ import annotations

import importlib.util
from dataclasses import dataclass, field

from comparisons.agreement.outcome import LIVE, NO_REFERENCE, RECORDED
from comparisons.common.errors import EngineUnavailable, InputError
from comparisons.methods import METHODS
from comparisons.plan.model import Output, Plan, R
from comparisons.running.recordings import RECORD_AGAIN, Recording
from comparisons.running.worker import Worker, WorkerFailed
from pyimpl.errors import first_few

AUTO = "auto"
_DOCTOR = "`sap-parity doctor` gives the command that installs what is missing."


@dataclass(frozen=True)
class LiveR:
    """The versions of R and its packages, or why R cannot be started."""

    versions: dict[str, str] = field(default_factory=dict)
    trouble: str | None = None

    @classmethod
    def probe(cls, worker: Worker) -> LiveR:
        if importlib.util.find_spec("rpy2") is None:
            return cls(trouble="rpy2 is not installed.")
        try:
            return cls(worker.ask("r_versions"))
        except WorkerFailed as error:
            return cls(trouble=f"R does not start: {error}")

    def lack(self, plan: Plan, output: Output) -> str | None:
        """Why it cannot compute the output, if so."""
        missing = [name for name in _r_packages(plan, output) if name not in self.versions]
        return self.trouble or (f"R lacks {', '.join(missing)}." if missing else None)


def _r_packages(plan: Plan, output: Output) -> list[str]:
    behind = [o for o in plan.with_sources([output]) if R not in o.programs]
    derived = [plan.derived[n] for n in plan.datasets_behind([output]) if n in plan.derived]
    # A step with a method's name does that method's work.
    steps = [METHODS[s.name] for dataset in derived for s in dataset.steps if s.name in METHODS]
    names = [name for m in (*steps, *(o.declaration for o in behind)) for name in m.r_packages]
    names += [name for o in behind for name in o.declaration.more_r_packages(o.options)]
    return list(dict.fromkeys(names))


def runs_r_program(plan: Plan, output: Output) -> bool:
    return any(R in source.programs for source in plan.with_sources([output]))


@dataclass
class References:
    of: dict[str, str]
    recording: Recording | None
    notes: list[str]


def choose_references(
    plan: Plan, outputs: list[Output], fingerprints: dict[str, str], mode: str, live: LiveR
) -> References:
    chosen = {output.id: LIVE if R in output.engines else NO_REFERENCE for output in outputs}
    lacks = {
        output.id: "" if mode == RECORDED else live.lack(plan, output)
        for output in outputs
        if R in output.engines
    }
    lacks = {name: reason for name, reason in lacks.items() if reason is not None}
    if not lacks:
        return References(chosen, None, [])
    reasons = " ".join(dict.fromkeys(map(str, lacks.values())))
    if mode == LIVE:
        raise EngineUnavailable(f"Live R is needed, but: {reasons} {_DOCTOR}")
    if programs := [name for name in lacks if runs_r_program(plan, plan.outputs[name])]:
        raise (EngineUnavailable if mode == AUTO else InputError)(
            f"{plan.path}: a recording cannot stand in for the R program of {first_few(programs)}, "
            f"since it may read files that have changed. {reasons and reasons + ' '}Run with live "
            "R, or choose the other outputs with `--only`."
        )
    recording = Recording.beside(plan.path)
    if not recording.outputs and mode == AUTO:
        raise EngineUnavailable(f"{reasons} The plan has no recording either. {_DOCTOR}")
    if not recording.outputs:
        raise InputError(f"{recording.path}: there is no recording. Make one with `--record`.")
    stale = [name for name in lacks if not recording.matches(name, fingerprints[name])]
    if stale:
        raise InputError(
            f"{recording.path}: the recording is refused, as its fingerprint does not match the "
            f"data or the definition of {first_few(stale)}. {reasons and reasons + ' '}"
            f"{RECORD_AGAIN}"
        )
    chosen.update(dict.fromkeys(lacks, RECORDED))
    notes = [f"{reasons} The recording stands in for it. {_DOCTOR}"] if mode == AUTO else []
    return References(chosen, recording, notes)
