"""Results kept between runs, under a hash of everything that they depend on."""

from __future__ import annotations

import contextlib
import hashlib
import json
import os
import time
from pathlib import Path
from typing import Any

from comparisons.common.files import digest_of, file_digest, replacing

KEPT_FOR_DAYS = 30
_ROOT = Path(__file__).resolve().parents[2]


def cache_folder() -> Path:
    return Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "sap-parity"


def code_digest(engine_package: str) -> str:
    """Of an engine, and of the code that feeds it and takes its tables."""
    parts = ("common", "data", "labels", "methods", "plan", "production", "running", "syntax")
    folders = (engine_package, *(f"comparisons/{part}" for part in parts))
    files: list[Path] = []
    for folder in folders:
        files += sorted(p for p in (_ROOT / folder).rglob("*") if p.suffix in (".py", ".R"))
    return digest_of([[path.name, file_digest(path)] for path in files])


def _checksum(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()


class Cache:
    """A cache that cannot be read or written only costs time."""

    def __init__(self, enabled: bool) -> None:
        self.folder = cache_folder() if enabled else None

    def get(self, *key: Any) -> Any:
        if self.folder is None:
            return None
        try:
            checksum, _, text = (self.folder / digest_of(key)).read_text("ascii").partition("\n")
            return json.loads(text) if checksum == _checksum(text) else None
        except (OSError, ValueError):
            return None

    def put(self, value: Any, *key: Any) -> None:
        if self.folder is None:
            return
        text = json.dumps(value, separators=(",", ":"))
        with contextlib.suppress(OSError):
            # Listings put subjects' data here.
            self.folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            with replacing(self.folder / digest_of(key)) as partial:
                partial.write_text(f"{_checksum(text)}\n{text}", "ascii")

    def prune(self) -> None:
        oldest = time.time() - KEPT_FOR_DAYS * 86400
        with contextlib.suppress(OSError):
            for path in self.folder.iterdir() if self.folder else ():
                if path.stat().st_mtime < oldest:
                    path.unlink()
