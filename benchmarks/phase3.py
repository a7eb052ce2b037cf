"""A phase 3 trial's transport files through `init`'s plan, beside haven merely reading them.

    python -m benchmarks.phase3 [COPIES [FOLDER]]

The trial is the CDISC pilot with each subject copied, by default 20 times. The files are kept in
FOLDER if one is given. Times are by the clock, so run it on an idle machine. Linux and macOS only.
"""

from __future__ import annotations

import json
import sys
import tempfile
from pathlib import Path

import numpy as np

from benchmarks.beside_r import print_table, r_version, run_r
from benchmarks.commands import measure_command
from comparisons.data import read_dataset
from comparisons.data.transport import HEADER, RECORD
from comparisons.studies import plan_path

DATASETS = ("adsl", "adae", "adlbc", "advs", "adqsadas", "adtte")
# The pilot's own transport files give PARAM this length.
R_WRITE = """
rows <- readr::read_csv({source}, guess_max = Inf, show_col_types = FALSE, progress = FALSE)
if ("PARAM" %in% names(rows)) attr(rows$PARAM, "width") <- 100
haven::write_xpt(rows, {target}, version = 5)
"""
R_READ = 'cat(system.time(for (file in Sys.glob({files})) haven::read_xpt(file))[["elapsed"]])'


def write_trial(folder: Path, copies: int) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    for name in DATASETS:
        source = plan_path("cdiscpilot01").parent / "data" / f"{name}.csv.xz"
        target = folder / f"{name}.xpt"
        run_r(R_WRITE.format(source=json.dumps(str(source)), target=json.dumps(str(target))))
        copy_subjects(target, copies)


def copy_subjects(path: Path, copies: int) -> None:
    """Each copy's USUBJID starts with two other characters."""
    dataset, content = read_dataset(path, columns=[]), path.read_bytes()
    lengths = [dataset.details[name].length or 0 for name in dataset.names]
    start, at = content.index(HEADER + b"OBS") + RECORD, sum(
        lengths[: dataset.names.index("USUBJID")]
    )
    cells = np.frombuffer(content, np.uint8, len(dataset.frame) * sum(lengths), start)
    rows = cells.reshape(len(dataset.frame), -1).copy()
    with path.open("wb") as file:
        file.write(content[:start])
        for copy in range(copies):
            rows[:, at : at + 2] = list(np.base_repr(copy, 36).zfill(2).encode())
            file.write(rows.tobytes())
        file.write(b" " * (-file.tell() % RECORD))


def main(copies: int, folder: Path, scratch: Path) -> None:
    if not (folder / "plan.yaml").exists():
        # `init` sees one copy, which gives the same plan sooner.
        write_trial(folder, 1)
        measure_command(["init", str(folder)], scratch)
        for name in DATASETS:
            copy_subjects(folder / f"{name}.xpt", copies)
    command = ["run", str(folder / "plan.yaml"), "--reference", "live", "--jobs", "2"]
    run, again = (measure_command([*command, "--out", str(scratch / "out")], scratch) for _ in "12")
    haven = float(run_r(R_READ.format(files=json.dumps(str(folder / "*.xpt")))))
    row = {
        "files, MB": f"{sum(path.stat().st_size for path in folder.glob('*.xpt')) / 1e6:,.0f}",
        "run, s": f"{run.seconds:.1f}",
        "its CPU, s": f"{run.cpu_seconds:.1f}",
        "haven, s": f"{haven:.1f}",
        "ratio": f"{run.seconds / haven:.2f}",
        "largest process, MB": f"{run.megabytes:,.0f}",
        "rerun, s": f"{again.seconds:.1f}",
    }
    print_table(f"The pilot {copies} times, with live R, beside {r_version('haven')}:", [row])


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        kept = Path(sys.argv[2] if len(sys.argv) > 2 else temporary) / "adam"
        main(int(sys.argv[1]) if len(sys.argv) > 1 else 20, kept, Path(temporary))
