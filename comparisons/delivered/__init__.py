"""Reading delivered tables: RTF, Word, PDF, fixed-width text, HTML and Excel."""

from __future__ import annotations

from pathlib import Path

from comparisons.delivered.model import Delivery


def read_tables(path: Path | str) -> Delivery:
    """The tables in a file or a folder, and what was left out. Bad input raises InputError."""
    from comparisons.delivered.files import read_path  # the format libraries are slow to import

    return read_path(Path(path))
