"""The cost of one `sap-parity` command, with all of its worker processes."""

from __future__ import annotations

import os
import subprocess
import sys
import time
from pathlib import Path
from typing import NamedTuple, Sequence


class Cost(NamedTuple):
    seconds: float  # By the clock.
    cpu_seconds: float
    megabytes: float  # The peak of its largest process.


def measure_command(arguments: Sequence[str], scratch: Path) -> Cost:
    """The cache is kept in `scratch`, so a second command with the same folder is a rerun."""
    environment = {**os.environ, "XDG_CACHE_HOME": str(scratch / "cache")}
    command, log = [sys.executable, "-m", "comparisons", *arguments], scratch / "log"
    start = time.perf_counter()
    with log.open("wb") as printed:
        child = subprocess.Popen(command, env=environment, stdout=printed, stderr=printed)
        _, status, used = os.wait4(child.pid, 0)
    seconds = time.perf_counter() - start
    if status:
        raise SystemExit(log.read_text(encoding="utf-8")[-2000:])
    bytes_in_unit = 1 if sys.platform == "darwin" else 1024
    return Cost(seconds, used.ru_utime + used.ru_stime, used.ru_maxrss * bytes_in_unit / 1e6)
