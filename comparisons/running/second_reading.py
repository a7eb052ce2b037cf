"""Has R's haven read each SAS file again, so that a misread file fails the outputs behind it."""

from __future__ import annotations

from typing import Any, NamedTuple

from comparisons.plan.model import Output, R
from comparisons.running.cache import Cache
from comparisons.running.column_needs import ColumnNeeds
from comparisons.running.inputs import Job
from comparisons.running.scheduling import Slots
from comparisons.running.worker import Worker, WorkerFailed

_SAS_FILES = {".xpt", ".xport", ".v8xpt", ".sas7bdat"}


class SecondReading(NamedTuple):
    misread: dict[str, str]  # For each output that rests on a misread file, how it was misread.
    notes: list[str]


def read_again(
    job: Job, outputs: list[Output], slots: Slots, cache: Cache, has_haven: bool, *software: Any
) -> SecondReading:
    """The files are shared among the slots, largest first. `software` joins the cache's keys."""
    plan = job.plan
    sources = {
        name: plan.inputs[name]
        for name in plan.datasets_behind(outputs)
        if name in plan.inputs and _SAS_FILES & {s.lower() for s in plan.inputs[name].path.suffixes}
    }
    if not (sources and has_haven):
        notes = [
            f"{source.path} was read once only, as R lacks haven." for source in sources.values()
        ]
        return SecondReading({}, notes)
    needs = ColumnNeeds(plan)

    def read(worker: Worker, name: str) -> dict[str, list[str]]:
        columns, source = needs.columns(name), sources[name]
        key = ("haven", job.digests[name], source.options, columns and sorted(columns), *software)
        try:
            found = cache.get(*key) or worker.call("misreadings", name)
        except WorkerFailed as error:
            return {
                "faults": [f"{source.path}: reading it with haven failed: {error}"],
                "notes": [],
            }
        cache.put(found, *key)
        return dict(found)

    found = slots.share(R, read, sorted(sources, key=lambda n: -sources[n].path.stat().st_size))
    faults = {name: reading["faults"] for name, reading in found.items() if reading["faults"]}
    texts = {
        output.id: " ".join(
            f for name in plan.datasets_behind([output]) for f in faults.get(name, ())
        )
        for output in (outputs if faults else ())
    }
    notes = [note for name in sources for note in found[name]["notes"]]
    return SecondReading({name: text for name, text in texts.items() if text}, notes)
