"""Reading a large RDS file, beside R's own readRDS.

    python -m benchmarks.rds [COPIES]

The file is the CDISC pilot's ADLBC with each subject copied, by default 20 times.
"""

from __future__ import annotations

import json
import sys
import tempfile
from pathlib import Path

from benchmarks.beside_r import print_table, run_r, time_python, time_r, use_one_thread
from comparisons.data import read_dataset
from comparisons.studies import plan_path

R_WRITE = """
rows <- readr::read_csv({source}, guess_max = Inf, show_col_types = FALSE, progress = FALSE)
copy <- rep(seq_len({copies}), each = nrow(rows))
rows <- rows[rep(seq_len(nrow(rows)), {copies}), ]
rows$USUBJID <- paste0(rows$USUBJID, "-", copy)
saveRDS(rows, {target})
"""


def main(copies: int) -> None:
    source = plan_path("cdiscpilot01").parent / "data" / "adlbc.csv.xz"
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "adlbc.rds"
        target = json.dumps(str(path))
        run_r(R_WRITE.format(source=json.dumps(str(source)), copies=copies, target=target))
        ours = time_python(lambda: read_dataset(path).frame["USUBJID"].size, repeats=3)
        theirs = time_r("NULL", f"nrow(readRDS({target}))", repeats=3)
    row = {
        "rows": f"{ours.estimate:,.0f}",
        "Python, s": f"{ours.seconds:.1f}",
        "readRDS, s": f"{theirs.seconds:.1f}",
        "ratio": f"{ours.seconds / theirs.seconds:.2f}",
    }
    print_table("CPU time on one thread, for every column:", [row])


if __name__ == "__main__":
    use_one_thread()
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 20)
