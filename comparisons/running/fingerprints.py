"""A hash of all that an output's results depend on in the plan and the data."""

from __future__ import annotations

from pathlib import Path
from typing import Any, Iterable

from comparisons.common.errors import InputError
from comparisons.common.files import digest_of, file_digest
from comparisons.plan.model import Output, Plan


def input_digests(plan: Plan, outputs: Iterable[Output]) -> dict[str, str]:
    digests, faults = {}, []
    for name in [name for name in plan.datasets_behind(outputs) if name in plan.inputs]:
        source = plan.inputs[name]
        try:
            digests[name] = file_digest(source.path)
        except OSError as error:
            faults.append(
                f"{source.place}: dataset {name}: cannot read {source.path}: {error.strerror}. "
                "Give the file's path from the plan's folder."
            )
    if faults:
        raise InputError(*faults)
    return digests


def output_fingerprints(
    plan: Plan, outputs: list[Output], digests: dict[str, str]
) -> dict[str, str]:
    datasets: dict[str, str] = {}
    for name in plan.datasets_behind(outputs):
        if name in plan.inputs:
            datasets[name] = digest_of([digests[name], plan.inputs[name].options])
        else:
            derived = plan.derived[name]
            needs = [datasets[needed] for needed in derived.needs]
            datasets[name] = digest_of([_given(derived.definition), needs])
    fingerprints: dict[str, str] = {}
    for output in plan.with_sources(outputs):
        programs = {
            side: {**program, "file": file_digest(Path(program["file"]))}
            for side, program in output.programs.items()
        }
        definition = {**output.definition, "program": programs or None, "columns": None}
        fingerprints[output.id] = digest_of(
            [
                plan.subject,
                _given(definition),
                [datasets[name] for name in output.datasets],
                [fingerprints[name] for name in output.sources],
            ]
        )
    return fingerprints


def _given(value: Any) -> Any:
    """Without absent options, so that a release which adds one leaves recordings valid."""
    if isinstance(value, dict):
        return {key: _given(item) for key, item in value.items() if item is not None}
    return [_given(item) for item in value] if isinstance(value, list) else value
