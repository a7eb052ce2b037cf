"""Both engines get the same input, so a SAS file is also read by R's haven and compared.

The values are compared as stored, since the two readers know different display formats.
"""

from __future__ import annotations

import tempfile
from pathlib import Path
from typing import Any, Callable, Mapping

import numpy as np
import pandas as pd

from comparisons.data import sas
from comparisons.data.dataset import Dataset, Unreadable, kind_of, some
from comparisons.data.formats import extension, opened, read_as_written
from comparisons.data.layout import tidy
from comparisons.data.numbers import number_text
from comparisons.data.transport import one_member
from comparisons.data.typed import spread_texts

# A transport file's 56-bit fraction may be rounded or cut to a double's 53 bits.
LAST_BIT = 2.0**-52
# haven subtracts this many seconds from a date-time, which costs the last bits of a small one.
EPOCH_SHIFT = 3653 * 86400

# `export_with_haven` in r_reference/R/files.R, which describes its arguments and its files.
Export = Callable[[str, str, list[str], str], None]


def second_reading(
    path: Path, options: Mapping[str, Any], ours: Dataset, export: Export
) -> list[str]:
    """One message for each way in which haven reads the columns of `ours` differently."""
    if options.get("types") or options.get("missing") or not _keeps_stored_values(ours):
        plain = {name: options.get(name) for name in ("encoding", "sheet")}
        ours = read_as_written(path, plain, ours.frame.columns)
    positions = {name: str(ours.names.index(name) + 1) for name in ours.frame}
    with tempfile.TemporaryDirectory() as name:
        folder, source, form = Path(name), path, extension(path)[1:]
        if options.get("sheet") is not None and form != "sas7bdat":
            source = folder / "member.xpt"
            with opened(path) as file:
                source.write_bytes(one_member(file.read(), options["sheet"]))
        export(str(source), form, list(positions.values()) or ["1"], name)
        try:
            faults = _disagreements(ours, positions, folder)
        except Unreadable as error:
            faults = [f"as haven reads it, {fault}" for fault in error.args]
    return [
        f"{path}: two readers disagree: {fault}. Export the dataset in another format."
        for fault in faults
    ]


def _keeps_stored_values(ours: Dataset) -> bool:
    converted = [n for n, column in ours.frame.items() if kind_of(column) not in ("number", "text")]
    return all(ours.details[name].stored is not None for name in converted)


def _disagreements(ours: Dataset, positions: dict[str, str], folder: Path) -> list[str]:
    def texts(file: str) -> list[str]:
        return sas.decoded((folder / file).read_bytes().split(b"\0")[:-1], ours.encoding, [])

    names = [tidy(name) for name in texts("names")]
    if names != ours.names:
        odd = sorted(set(names) ^ set(ours.names))
        return [f"the columns differ ({some(odd) or 'in their order'})"]
    faults = []
    for name, at in positions.items():
        if (folder / f"{at}.codes").exists():
            codes = np.fromfile(folder / f"{at}.codes", np.int32)
            theirs = spread_texts(texts(f"{at}.texts"), codes)
        else:
            theirs = np.fromfile(folder / f"{at}.numbers", np.float64)
        if len(theirs) != len(ours.frame):
            return [f"sap-parity reads {len(ours.frame)} rows and haven {len(theirs)}"]
        stored = ours.details[name].stored
        own = ours.frame[name].to_numpy() if stored is None else stored
        faults.append(_compare(name, own, theirs, shifted=stored is not None))
    return list(filter(None, faults))


def _compare(name: str, ours: np.ndarray, theirs: np.ndarray, shifted: bool) -> str | None:
    if kind_of(ours) == kind_of(theirs) == "number":
        slack = LAST_BIT * EPOCH_SHIFT if shifted else 0
        with np.errstate(invalid="ignore"):  # R's NA is a NaN that NumPy warns about.
            same = np.isclose(ours, theirs, rtol=LAST_BIT, atol=slack, equal_nan=True)
    else:
        same = ours.astype(object) == theirs.astype(object)
    if same.all():
        return None
    row = int(same.argmin())
    return (
        f"column {name} differs in {(~same).sum()} rows; in row {row + 1} sap-parity reads "
        f"{_shown(ours[row])} and haven {_shown(theirs[row])}"
    )


def _shown(value: Any) -> str:
    if isinstance(value, str):
        return repr(value)
    return "missing" if pd.isna(value) else number_text(value)
