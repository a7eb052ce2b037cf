"""review.html: one file with no script, to be read beside the SAP and signed."""

from __future__ import annotations

from pathlib import Path
from typing import Any, Iterable, Mapping

import jinja2
from markupsafe import Markup

from comparisons.report import values
from comparisons.report.content import Content
from comparisons.report.page import prose
from comparisons.review.content import Review, review_of, size_text
from comparisons.review.families import chapters_of

_FOLDER = Path(__file__).parent


def write_for_run(content: Content, path: Path) -> None:
    """The review that report.html links to. It withholds what the report withholds."""
    run = content.run
    review = review_of(run.plan, run.outcomes, run.row_counts, content.disclosure)
    write_page(review, run.provenance, path)


def write_page(review: Review, provenance: Mapping[str, Any], path: Path) -> None:
    """`provenance` names the files that a signature covers, with their hashes."""

    def masked(value: Any) -> Any:
        return type(value)(review.disclosure.anywhere(value)) if isinstance(value, str) else value

    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(_FOLDER),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=masked if review.disclosure.withholds else None,
    )
    environment.filters.update(prose=prose, counted=values.counted, size=size_text)
    plan = review.plan
    readings = {name: text for o in review.outputs for name, text in o.readings.items()}
    page = environment.get_template("review.html.j2").render(
        review=review,
        plan=plan,
        told=review.disclosure.from_plan,
        chapters=chapters_of(review),
        readings=readings,
        files=[entry for role in ("plan", "programs", "inputs") for entry in provenance[role]],
        output_number=_numbered(plan.outputs),
        dataset_number=_numbered(review.datasets),
        reading_number=_numbered(readings),
        shown={member.output.id for member in review.outputs},
        style=Markup((_FOLDER / "review.css").read_text(encoding="utf-8")),
    )
    path.write_text(values.printable(page), encoding="utf-8", newline="\n")


def _numbered(names: Iterable[str]) -> dict[str, int]:
    """Anchors are numbers, since a name may hold any character, or name a subject."""
    return {name: number for number, name in enumerate(names, 1)}
