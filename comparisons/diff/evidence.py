"""report.html, results.json and junit.xml of `sap-parity diff`, named and laid out as a run's."""

from __future__ import annotations

import contextlib
import json
import time
from collections import Counter
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any, Sequence
from xml.etree import ElementTree

from comparisons.common.errors import InputError
from comparisons.common.files import file_digest, replacing
from comparisons.data.dataset import some
from comparisons.diff.datasets import AGREE, DIFFER, ERROR, EXIT_STATUS, Result
from comparisons.diff.settings import Settings
from comparisons.diff.summary import COLUMN_HEADER
from comparisons.report.values import counted, printable

RESULTS_FORMAT = 1
# results.json is written last, so that where it exists the others do too.
FILES = ("report.html", "junit.xml", "results.json")


@dataclass
class Report:
    left: Path
    right: Path
    settings: Settings
    results: list[Result] = field(default_factory=list)
    other_files: list[Path] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    digests: dict[tuple[str, Path], str] = field(default_factory=dict)
    start: float = field(default_factory=time.perf_counter)

    def add_file(self, role: str, path: Path | None) -> None:
        if path and (role, path) not in self.digests:
            with contextlib.suppress(OSError):  # Reading it will then fail, and say why.
                self.digests[role, path] = file_digest(path)

    @property
    def exit_status(self) -> int:
        return max(EXIT_STATUS[result.verdict] for result in self.results)

    @property
    def verdict(self) -> str:
        return "FAILED" if self.exit_status else "PASSED"

    @property
    def counts(self) -> dict[str, int]:
        found = Counter(result.verdict for result in self.results)
        return {verdict: found[verdict] for verdict in (AGREE, DIFFER, ERROR)}

    @property
    def headline(self) -> str:
        verdicts = ", ".join(f"{count} {name}" for name, count in self.counts.items() if count)
        cells = counted(sum(result.cells for result in self.results), "cell")
        return f"{counted(len(self.results), 'dataset')} ({verdicts}), {cells}."

    @property
    def not_compared(self) -> str:
        return not_compared(self.results, self.other_files)


def not_compared(results: Sequence[Result], other_files: Sequence[Path] = ()) -> str:
    """The sentence that goes with every verdict."""
    compared = [result for result in results if result.rows]
    parts = []
    for what in dict.fromkeys(what for result in compared for what in result.not_compared):
        names = [result.id for result in compared if what in result.not_compared]
        parts.append(what if len(names) == len(compared) else f"{what} in {some(names)}")
    if other_files:
        parts.append(f"files that are not readable datasets ({some(list(map(str, other_files)))})")
    return f"Not compared: {'; '.join(parts)}." if parts else "Nothing was left out."


def lines_of(result: Result) -> list[str]:
    """A dataset's differences and notes as sentences."""
    cells = [
        f"{name}: {count} differ{f', by up to {size}' if size else ''}, as at {at}: {a} and {b}"
        for name, count, size, at, a, b in result.largest_differences
    ]
    return [*result.messages, *cells, *(f"Note: {note}" for note in result.notes)]


def clear(folder: Path) -> bool:
    """Removes an earlier comparison's evidence. False if the folder holds some other results."""
    try:
        with contextlib.suppress(FileNotFoundError, NotADirectoryError):
            if json.loads((folder / "results.json").read_bytes())["command"] != "diff":
                return False
            for name in reversed(FILES):
                (folder / name).unlink(missing_ok=True)
    except (ValueError, LookupError, TypeError):
        return False
    return True


def write(report: Report, folder: Path) -> None:
    document = _document(report)
    contents = {
        "report.html": _page(report, document["provenance"]),
        "junit.xml": _junit(report, document["seconds"]),
        "results.json": json.dumps(document, indent=1) + "\n",
    }
    try:
        with contextlib.ExitStack() as files:
            for name in reversed(FILES):
                partial = files.enter_context(replacing(folder / name))
                partial.write_text(printable(contents[name]), encoding="utf-8", newline="\n")
    except OSError as error:
        raise InputError(f"{folder}: cannot be written: {error.strerror}. Change --out.") from None


def _document(report: Report) -> dict[str, Any]:
    from comparisons.running import provenance

    inputs = [
        {"role": role, "file": str(path), "sha256": digest}
        for (role, path), digest in report.digests.items()
    ]
    versions = {"python": provenance.python_versions()}
    define = report.settings.define
    return {
        "format": RESULTS_FORMAT,
        "command": "diff",
        "left": str(report.left),
        "right": str(report.right),
        "exit_status": report.exit_status,
        "verdicts": report.counts,
        "seconds": round(time.perf_counter() - report.start, 3),
        "settings": {**asdict(report.settings), "define": define and str(define)},
        "notes": report.notes,
        "other_files": [str(path) for path in report.other_files],
        "provenance": {**provenance.invocation(), "inputs": inputs, "versions": versions},
        "datasets": [_entry(result) for result in report.results],
    }


def _entry(result: Result) -> dict[str, Any]:
    names = [name.replace(" ", "_") for name in COLUMN_HEADER]
    largest = [dict(zip(names, row)) for row in result.largest_differences]
    return {**asdict(result), "largest_differences": largest}


def _junit(report: Report, seconds: float) -> str:
    root, counts = ElementTree.Element("testsuites"), report.counts
    totals = {"tests": len(report.results), "failures": counts[DIFFER], "errors": counts[ERROR]}
    attributes = {name: str(value) for name, value in {**totals, "time": seconds}.items()}
    suite = ElementTree.SubElement(root, "testsuite", attributes, name="sap-parity diff")
    for result in report.results:
        case = ElementTree.SubElement(
            suite, "testcase", classname="diff", name=result.id, time=str(result.seconds)
        )
        if result.verdict != AGREE:
            lines, tag = lines_of(result), "error" if result.verdict == ERROR else "failure"
            fault = ElementTree.SubElement(case, tag, message=lines[0], type=result.verdict)
            fault.text = "\n".join(lines)
        if result.rows:
            said = [result.matching, not_compared([result]), *result.notes]
            ElementTree.SubElement(case, "system-out").text = "\n".join(said)
    return '<?xml version="1.0" encoding="utf-8"?>\n' + ElementTree.tostring(root, "unicode")


def _page(report: Report, provenance: dict[str, Any]) -> str:
    import jinja2

    here = Path(__file__).parent
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader([here, here.parent / "report" / "templates"]),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    return environment.get_template("diff.html.j2").render(
        report=report, provenance=provenance, header=COLUMN_HEADER, not_compared=not_compared
    )
