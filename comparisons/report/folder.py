"""The `--out` folder holds all of one run's files, whole, or none."""

from __future__ import annotations

import contextlib
from pathlib import Path
from typing import Callable, Sequence

from comparisons.common.errors import InputError
from comparisons.common.files import replacing
from comparisons.pipeline.run import Run
from comparisons.report import cells, json_and_junit
from comparisons.report.content import Content, content_of
from comparisons.report.export_ars import write_ars
from comparisons.report.export_cards import write_cards
from comparisons.report.markdown import write_summary
from comparisons.report.page import write_page
from comparisons.report.workbook import write_workbook

# What `--export` may add: the file and its writer.
EXPORTS = {"ars": ("results.ars.json", write_ars), "cards": ("results.cards.csv", write_cards)}
# results.json is written last, so that where it exists the others do too.
FILES = (
    "results.csv",
    "production-cells.csv",
    "junit.xml",
    "report.html",
    "review.html",
    "report.xlsx",
    "summary.md",
    *(name for name, _ in EXPORTS.values()),
    "results.json",
)


def clear(folder: Path) -> None:
    """Done first, so that an earlier run's report is never taken for this one's."""
    try:
        # A run that was killed while writing leaves partial files.
        for path in [*(folder / name for name in reversed(FILES)), *folder.glob(".*.partial.*")]:
            path.unlink(missing_ok=True)
    except OSError as error:
        raise _unwritable(folder, error) from None


def write(
    run: Run,
    folder: Path,
    review: Callable[[Content, Path], None],
    subject_rows: bool = True,
    exports: Sequence[str] = (),
) -> None:
    """`review` writes review.html. It is passed in because its package builds on this one."""
    content = content_of(run, subject_rows)
    writers: dict[str, Callable[[Run, Path], None]] = {
        "results.csv": cells.write_results_csv,
        "junit.xml": json_and_junit.write_junit,
        "report.html": lambda _, path: write_page(content, path),
        "review.html": lambda _, path: review(content, path),
        "report.xlsx": lambda _, path: write_workbook(content, path),
        "summary.md": lambda _, path: write_summary(content, path),
        "results.json": json_and_junit.write_results_json,
        **dict(EXPORTS[name] for name in exports),
    }
    if any(outcome.output.production or outcome.production_rows for outcome in run.outcomes):
        writers["production-cells.csv"] = cells.write_production_csv
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with contextlib.ExitStack() as files:
            # Each is renamed into place only once all are written, the last one entered first.
            for name in [name for name in reversed(FILES) if name in writers]:
                writers[name](run, files.enter_context(replacing(folder / name)))
    except OSError as error:
        clear(folder)
        raise _unwritable(folder, error) from None


def _unwritable(folder: Path, error: OSError) -> InputError:
    return InputError(
        f"{folder}: cannot write the results: {error.strerror}. Free some space, or give another "
        "folder with `--out`."
    )
