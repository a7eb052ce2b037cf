"""Which outputs and derived datasets cover each section of the SAP."""

from __future__ import annotations

from dataclasses import dataclass

from comparisons.plan.model import Plan, Section


@dataclass(frozen=True)
class Covered:
    number: str
    title: str
    outputs: list[str]
    datasets: list[str]
    not_computed: str | None

    @property
    def is_gap(self) -> bool:
        """A derived dataset fills no gap, since it stays when the analysis is deleted."""
        return not (self.outputs or self.not_computed)

    @property
    def summary(self) -> str:
        parts = ["NOT COVERED by any output"] if self.is_gap else [*self.outputs]
        parts += [f"dataset {name}" for name in self.datasets]
        parts += [f"not computed: {self.not_computed}"] if self.not_computed else []
        return ", ".join(parts)


def coverage(plan: Plan) -> list[Covered]:
    """Each section with the outputs that cite it, and the datasets in use that derive for it."""
    in_use = plan.datasets_behind(plan.outputs.values())
    derived = {name: plan.derived[name] for name in in_use if name in plan.derived}
    cited = [
        n for part in (*plan.outputs.values(), *derived.values()) for n in getattr(part, "sap")
    ]
    sections = plan.sections or dict.fromkeys(cited, Section("", None))
    return [
        Covered(
            number,
            section.title,
            [output.id for output in plan.outputs.values() if number in output.sap],
            [name for name, dataset in derived.items() if number in dataset.sap],
            section.not_computed,
        )
        for number, section in sections.items()
    ]
