"""Running programs and Debian's package manager, for set-up."""

from __future__ import annotations

import functools
import hashlib
import os
import shutil
import subprocess
import sys
from pathlib import Path
from typing import Iterable, Mapping, Sequence

ROOT = Path(__file__).resolve().parents[1]


class SetUpError(Exception):
    """Says what could not be had, and the command that would install it."""


def say(text: str) -> None:
    print(f"set-up: {text}", flush=True)


def output_of(*command: str | Path, timeout: float = 120) -> str | None:
    """What the command prints, or None if it fails."""
    try:
        done = subprocess.run(command, capture_output=True, text=True, timeout=timeout, cwd=ROOT)
    except (OSError, subprocess.TimeoutExpired):
        return None
    return done.stdout if done.returncode == 0 else None


def run(command: Sequence[str | Path], settings: Mapping[str, str] | None = None) -> str:
    """Quiet unless it fails."""
    done = subprocess.run(
        command,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        errors="replace",
        cwd=ROOT,
        env={**os.environ, **(settings or {})},
    )
    if done.returncode:
        raise SetUpError(
            f"`{' '.join(map(str, command))[:300]}` ended with:\n{_last_lines(done.stdout)}"
        )
    return done.stdout


def _last_lines(text: str) -> str:
    return "\n".join(text.splitlines()[-25:])


def copy_checkout(folder: Path) -> None:
    """The files as they are now, without those that git ignores."""
    listed = run(["git", "ls-files", "-z", "--cached", "--others", "--exclude-standard"])
    for name in [name for name in listed.split("\0") if (ROOT / name).is_file()]:
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(ROOT / name, folder / name)


def stamp_for(*files: str) -> set[str]:
    """Lines that change when the checkout moves or one of these files of it does."""
    return {str(ROOT), *(hashlib.sha256((ROOT / name).read_bytes()).hexdigest() for name in files)}


def can_use_apt() -> bool:
    return has_apt() and _as_root() is not None


def has_apt() -> bool:
    return shutil.which("apt-get") is not None


def apt_install(packages: Iterable[str], optional: bool = False) -> None:
    """Only what is not installed. `optional` packages are those that this system may not have."""
    missing = _not_installed(list(packages))
    if not missing:
        return
    if not has_apt():
        raise SetUpError(f"install {', '.join(missing)}: see docs/install.md.")
    if _as_root() is None:
        raise SetUpError(f"as root, run: apt-get update && apt-get install {' '.join(missing)}")
    _update_lists()
    if optional:
        missing = [name for name in missing if output_of("apt-cache", "show", name)]
    if missing:
        say(f"installing with apt: {' '.join(missing)}")
        _apt("install", "-y", "--no-install-recommends", "--no-upgrade", *missing)


def _not_installed(packages: list[str]) -> list[str]:
    listed = output_of("dpkg-query", "-W", "-f", "${db:Status-Status} ${Package}\n") or ""
    installed = {line.split()[1] for line in listed.splitlines() if line.startswith("installed ")}
    return [name for name in packages if name not in installed]


@functools.lru_cache(maxsize=None)
def _as_root() -> tuple[str, ...] | None:
    if os.geteuid() == 0:
        return ()
    if not shutil.which("sudo"):
        return None
    asking = ["-v"] if sys.stdin.isatty() else ["-n", "true"]
    return ("sudo",) if subprocess.run(["sudo", *asking]).returncode == 0 else None


@functools.lru_cache(maxsize=None)
def _update_lists() -> None:
    _apt("update")


def _apt(*arguments: str) -> None:
    run([*(_as_root() or ()), "env", "DEBIAN_FRONTEND=noninteractive", "apt-get", "-q", *arguments])
